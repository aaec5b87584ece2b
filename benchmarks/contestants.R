# Times one R fitter: Rscript contestants.R NAME GAMES.csv OUT.json
# Its input is ready made outside the clock: a row a game, or for "by pair" a row a pair.
arguments <- commandArgs(trailingOnly = TRUE)
games <- read.csv(arguments[2])
teams <- sort(unique(c(games[[1]], games[[2]])))
sides <- cbind(match(games[[1]], teams), match(games[[2]], teams))
won <- if (is.null(games$home_score)) TRUE else games$home_score > games$away_score
low_won <- as.numeric(won == (sides[, 1] < sides[, 2]))
pairs <- data.frame(
  low = pmin(sides[, 1], sides[, 2]), high = pmax(sides[, 1], sides[, 2]),
  wins = low_won, losses = 1 - low_won
)
if (endsWith(arguments[1], "by pair")) pairs <- aggregate(. ~ low + high, pairs, sum)
outcome <- cbind(pairs$wins, pairs$losses)

if (startsWith(arguments[1], "BradleyTerry2")) {
  low <- factor(teams[pairs$low], teams)
  high <- factor(teams[pairs$high], teams)
  run <- function() BradleyTerry2::BTm(outcome, low, high, br = TRUE)
} else {
  X <- (diag(length(teams))[pairs$low, ] - diag(length(teams))[pairs$high, ])[, -1]
  run <- function() glm(outcome ~ X - 1, family = binomial, method = brglm2::brglmFit)
}

times <- c()
while (sum(times) < 3) {
  start <- Sys.time()
  fit <- suppressWarnings(run())
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}
abilities <- sprintf('"%s": %.17g', teams, c(0, coef(fit)))
cat(
  '{"times": [', toString(times), '], "abilities": {', toString(abilities), "}}",
  file = arguments[3]
)
