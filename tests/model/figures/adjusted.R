# brglm2's fits of the bundled 2014-15 season, with covariates and with weights.
# From the project's root: Rscript tests/model/figures/adjusted.R
library(brglm2)
games <- read.csv("data/premier-league/2014-15.csv")
day <- as.numeric(as.Date(games$date))
teams <- setdiff(sort(unique(games$home)), "Chelsea")
X <- sapply(teams, function(team) (games$home == team) - (games$away == team))
share <- (sign(games$home_score - games$away_score) + 1) / 2

rest <- function(side) sapply(seq_along(day), function(row) {
  earlier <- day[day < day[row] & (games$home == side[row] | games$away == side[row])]
  min(day[row] - earlier, 14)
})
edges <- cbind(`(home)` = 1, rest = rest(games$home) - rest(games$away), crowd = 1000 * (day %% 7))

figures <- function(X, weights = rep(1, length(day)), link = "logit") {
  fit <- suppressWarnings(glm(share ~ X - 1, binomial(link), weights = weights, method = brglmFit,
                              type = "MPL_Jeffreys", epsilon = 1e-12, maxit = 1000))
  stopifnot(fit$converged)
  named <- function(values) as.list(setNames(values, colnames(X)))
  list(estimate = named(coef(fit)), se = named(sqrt(diag(vcov(fit)))))
}
jsonlite::write_json(list(
  covariates = figures(cbind(X, edges)),
  covariates_probit = figures(cbind(X, edges), link = "probit"),
  half_life = figures(cbind(X, `(home)` = 1), 2^(-(max(day) - day) / 60))
), "tests/model/figures/adjusted.json", auto_unbox = TRUE, digits = 10, pretty = TRUE)
