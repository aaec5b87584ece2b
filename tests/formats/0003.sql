BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
CREATE TABLE aliases (
	id INTEGER NOT NULL, 
	league TEXT NOT NULL, 
	spelling TEXT NOT NULL, 
	team TEXT NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (league, spelling)
);
CREATE TABLE change_log (
	id INTEGER NOT NULL, 
	made_at TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	league TEXT NOT NULL, 
	season TEXT, 
	summary TEXT NOT NULL, 
	way_back BLOB NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "change_log" VALUES(1,'2026-12-22T03:56:54Z','update','club','s','6 results added from standard input',X'789C55904B0EC2300C44AF82B266C3860557A9AACA34A644E483EC940A55B93B4EDAA46215BFB1C72367558CC0C1B3BA9DBA55192DEFE57C521416A9FC6CADC01D1F81F060C20F1283156555A0356657D789EFDAF7D28F08AE2CCC3081432E93CFE0B0AAB0C0B7D6591F78DC225AF75F29A02B799C2395FC82FAD8C53806DFE6081DD0ABF5C24C63DB688D6FB55C3B98CD9504F37566FF9312574F48C5C7D1F8A9B133CCC247E41B216ED694B2E290A6DD9E7EB2216FFB');
INSERT INTO "change_log" VALUES(2,'2026-12-22T03:56:56Z','update','club','s','3 results added, 3 fixtures added from standard input',X'789C5552DB6E83300CFD1594E76D5A1FB669FB95AA422E31342224CC0E2084F8F7C5A6D0EE85D8E7D8C73716C3081C039B9FE2BC1867F37B7A290CC5295B4F80476806CC8EA9FC703519D9120561710947C74E01898F7D729BEC622CC12496B981AF25F6E638459A331406EF05881D96604708091AA9528367CC840B0969042FD913786BB4951105787FFBFE10D78556681F1B9784EF30DDA2F46D7E0760F71A704AB92F615C281BE8901F957B0CE0D3AC72A24610DA327F9AE720C21A0943A5F3C388244D667C426C4B0C5687E3215898CDBA66E28A75247C16C849AC632C06AC4569EF7CFE7A293E2F97CC27844E4F20CEDEE1A26BD9519860DE6D5D17575B8983FD8FA863772FE09048EBAB6B1F5A8C550C471C6107D41E5C1CA83A14F3A20F3BFF1FA5DBB2645E99EE7EEEADDC3EC2AA799C5C68B69138415E13D9C2857E48BA85936E61D5FB30E7C847333D42DA44D7F5A2A7A5E62EBCFE01DD28D7EE');
CREATE TABLE fits (
	id INTEGER NOT NULL, 
	season_id INTEGER NOT NULL, 
	week_ending TEXT, 
	"before" TEXT, 
	fingerprint TEXT NOT NULL, 
	settings TEXT NOT NULL, 
	details TEXT NOT NULL, 
	games INTEGER NOT NULL, 
	converged INTEGER NOT NULL, 
	iterations INTEGER NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (season_id, week_ending), 
	CONSTRAINT only_converged_fits CHECK (converged = 1), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
INSERT INTO "fits" VALUES(1,1,NULL,NULL,'ab4c80c83a508d26b72e3a9721e4bb135c62024864d42ddef7d2828c72b60dcd None adbee62e14108d1314fa5b1cf712d4c35c52f2815b73096a480c628123abd26e','{"reference": "average", "link": "logit", "penalty": 0.5, "home_advantage": false, "adjust": [], "draws": "half", "half_life": null, "since": null, "inactive_after": null, "interval": "wald", "level": 0.95, "min_games": null, "rank_ranges": null, "method": "quasi-newton", "scale": "ability", "competitor": null, "contest": null, "sides": null}','{"network": {"groups": 1, "separated": true, "winless": ["Esk"], "unbeaten": ["Crook", "D\u00fcren"]}, "home_advantage": null, "draw": null, "effects": {}, "quasi_error": null, "notes": ["Esk (0\u20132) has not won a game. D\u00fcren (4\u20130) and Crook (2\u20130) have not lost a game. No gap is too large to fit such a record, so plain maximum likelihood would be infinite (separation). The penalized estimate is finite, but its interval is wide."]}',9,1,10);
INSERT INTO "fits" VALUES(2,1,'2025-09-07','2025-09-08','ab1955438aa2d4c27aac3360c8afa185c5d48afb7ca68e779f8bc4f75eb7a297','{"reference": "average", "link": "logit", "penalty": 0.5, "home_advantage": false, "adjust": [], "draws": "half", "half_life": null, "since": null, "inactive_after": null, "interval": "wald", "level": 0.95, "min_games": null, "rank_ranges": null, "method": "quasi-newton", "scale": "ability", "competitor": null, "contest": null, "sides": null}','{"network": {"groups": 1, "separated": true, "winless": ["Esk"], "unbeaten": ["D\u00fcren"]}, "home_advantage": null, "draw": null, "effects": {}, "quasi_error": null, "notes": ["Esk (0\u20131) has not won a game. D\u00fcren (2\u20130) has not lost a game. No gap is too large to fit such a record, so plain maximum likelihood would be infinite (separation). The penalized estimate is finite, but its interval is wide."]}',3,1,5);
INSERT INTO "fits" VALUES(3,1,'2025-09-14','2025-09-15','adbee62e14108d1314fa5b1cf712d4c35c52f2815b73096a480c628123abd26e','{"reference": "average", "link": "logit", "penalty": 0.5, "home_advantage": false, "adjust": [], "draws": "half", "half_life": null, "since": null, "inactive_after": null, "interval": "wald", "level": 0.95, "min_games": null, "rank_ranges": null, "method": "quasi-newton", "scale": "ability", "competitor": null, "contest": null, "sides": null}','{"network": {"groups": 1, "separated": true, "winless": ["Esk", "Firle"], "unbeaten": ["Crook", "D\u00fcren"]}, "home_advantage": null, "draw": null, "effects": {}, "quasi_error": null, "notes": ["Esk (0\u20132) and Firle (0\u20131) have not won a game. D\u00fcren (3\u20130) and Crook (1\u20130) have not lost a game. No gap is too large to fit such a record, so plain maximum likelihood would be infinite (separation). The penalized estimate is finite, but its interval is wide."]}',6,1,6);
INSERT INTO "fits" VALUES(4,1,'2025-09-21','2025-09-22','99c14758fdc6502d4177b76a412356c49d324b3e62c97dda1071a1e594abb6a4','{"reference": "average", "link": "logit", "penalty": 0.5, "home_advantage": false, "adjust": [], "draws": "half", "half_life": null, "since": null, "inactive_after": null, "interval": "wald", "level": 0.95, "min_games": null, "rank_ranges": null, "method": "quasi-newton", "scale": "ability", "competitor": null, "contest": null, "sides": null}','{"network": {"groups": 1, "separated": true, "winless": ["Esk"], "unbeaten": ["Crook", "D\u00fcren"]}, "home_advantage": null, "draw": null, "effects": {}, "quasi_error": null, "notes": ["Esk (0\u20132) has not won a game. D\u00fcren (4\u20130) and Crook (2\u20130) have not lost a game. No gap is too large to fit such a record, so plain maximum likelihood would be infinite (separation). The penalized estimate is finite, but its interval is wide."]}',9,1,10);
CREATE TABLE game_edges (
	season_id INTEGER NOT NULL, 
	game_id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	value FLOAT NOT NULL, 
	PRIMARY KEY (game_id, name), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
CREATE TABLE game_flags (
	season_id INTEGER NOT NULL, 
	game_id INTEGER NOT NULL, 
	flag TEXT NOT NULL, 
	PRIMARY KEY (game_id, flag), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
CREATE TABLE games (
	id INTEGER NOT NULL, 
	season_id INTEGER NOT NULL, 
	day TEXT, 
	second INTEGER, 
	home_id INTEGER NOT NULL, 
	away_id INTEGER NOT NULL, 
	home_score NUMERIC, 
	away_score NUMERIC, 
	scored INTEGER NOT NULL, 
	neutral INTEGER NOT NULL, 
	source_id INTEGER NOT NULL, 
	line INTEGER NOT NULL, forfeit INTEGER DEFAULT 0 NOT NULL, 
	PRIMARY KEY (id), 
	CONSTRAINT two_teams CHECK (home_id <> away_id), 
	CONSTRAINT both_scores CHECK ((home_score IS NULL) = (away_score IS NULL)), 
	CONSTRAINT no_negative_score CHECK (home_score >= 0 AND away_score >= 0), 
	FOREIGN KEY(season_id) REFERENCES seasons (id), 
	FOREIGN KEY(home_id) REFERENCES teams (id), 
	FOREIGN KEY(away_id) REFERENCES teams (id), 
	FOREIGN KEY(source_id) REFERENCES sources (id)
);
INSERT INTO "games" VALUES(1,1,'2025-09-06',NULL,5,2,0,2,1,0,1,2,0);
INSERT INTO "games" VALUES(2,1,'2025-09-06',NULL,4,2,4,1,1,0,1,3,0);
INSERT INTO "games" VALUES(3,1,'2025-09-06',NULL,2,4,2,3,1,0,1,4,0);
INSERT INTO "games" VALUES(4,1,'2025-09-13',NULL,1,3,0,2,1,0,1,5,0);
INSERT INTO "games" VALUES(5,1,'2025-09-13',NULL,1,5,3,2,1,0,1,6,0);
INSERT INTO "games" VALUES(6,1,'2025-09-13',NULL,6,4,1,3,1,0,1,7,0);
INSERT INTO "games" VALUES(7,1,'2025-09-20',NULL,4,1,1,0,1,0,2,8,0);
INSERT INTO "games" VALUES(8,1,'2025-09-20',NULL,3,2,4,0,1,0,2,9,0);
INSERT INTO "games" VALUES(9,1,'2025-09-20',NULL,6,1,3,2,1,0,2,10,0);
INSERT INTO "games" VALUES(10,1,'2025-09-27',NULL,5,1,NULL,NULL,0,0,2,11,0);
INSERT INTO "games" VALUES(11,1,'2025-09-27',NULL,5,6,NULL,NULL,0,0,2,12,0);
INSERT INTO "games" VALUES(12,1,'2025-09-27',NULL,6,5,NULL,NULL,0,0,2,13,0);
CREATE TABLE league_tables (
	season_id INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	rank INTEGER NOT NULL, 
	played INTEGER NOT NULL, 
	wins INTEGER NOT NULL, 
	draws INTEGER NOT NULL, 
	losses INTEGER NOT NULL, 
	team TEXT NOT NULL, 
	form TEXT NOT NULL, 
	division TEXT, 
	scored NUMERIC, 
	conceded NUMERIC, 
	points NUMERIC NOT NULL, 
	PRIMARY KEY (season_id, position), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
INSERT INTO "league_tables" VALUES(1,0,1,4,4,0,0,'Düren','WWWW',NULL,11,4,4);
INSERT INTO "league_tables" VALUES(1,1,2,2,2,0,0,'Crook','WW',NULL,6,0,2);
INSERT INTO "league_tables" VALUES(1,2,3,2,1,0,1,'Firle','LW',NULL,4,5,1);
INSERT INTO "league_tables" VALUES(1,3,4,4,1,0,3,'Ashby','LWLL',NULL,5,8,1);
INSERT INTO "league_tables" VALUES(1,4,5,4,1,0,3,'Brill','WLLL',NULL,5,11,1);
INSERT INTO "league_tables" VALUES(1,5,6,2,0,0,2,'Esk','LL',NULL,2,5,0);
CREATE TABLE rankings_state (
	id INTEGER NOT NULL, 
	writes INTEGER NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "rankings_state" VALUES(1,3);
CREATE TABLE seasons (
	id INTEGER NOT NULL, 
	league TEXT NOT NULL, 
	season TEXT NOT NULL, 
	options TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (league, season)
);
INSERT INTO "seasons" VALUES(1,'club','s','{"adjust": [], "competitor": null, "contest": null, "divisions": {}, "draws": "half", "half_life": null, "history": null, "home_advantage": false, "inactive_after": null, "interval": "wald", "level": 0.95, "link": "logit", "method": "quasi-newton", "min_games": null, "penalty": 0.5, "rank_ranges": null, "reference": "average", "scale": "ability", "sides": null, "since": null, "week_ends": "sunday"}',1);
CREATE TABLE source_listings (
	season_id INTEGER NOT NULL, 
	location TEXT NOT NULL, 
	games TEXT NOT NULL, 
	PRIMARY KEY (season_id, location), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
INSERT INTO "source_listings" VALUES(1,'standard input','[[1, 12]]');
CREATE TABLE sources (
	id INTEGER NOT NULL, 
	season_id INTEGER NOT NULL, 
	location TEXT NOT NULL, 
	sha256 TEXT NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (season_id, location, sha256), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
INSERT INTO "sources" VALUES(1,1,'standard input','c056e7e9852315d985b11ea3d346c6fa2b0985fd17cad4cdeff7ecee3e7ea461');
INSERT INTO "sources" VALUES(2,1,'standard input','6b3820e34e437b718e878307ce3a66f285a003f33d2f1c44b8aac417e264b61a');
CREATE TABLE "standings_by_fit" (
	fit_id INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	rank INTEGER NOT NULL, 
	team_id INTEGER NOT NULL, 
	group_id INTEGER NOT NULL, 
	ability FLOAT, 
	se FLOAT, 
	lower FLOAT, 
	upper FLOAT, 
	wins INTEGER NOT NULL, 
	losses INTEGER NOT NULL, 
	draws INTEGER NOT NULL, 
	provisional INTEGER NOT NULL, 
	rank_lower INTEGER, 
	rank_upper INTEGER, 
	movement INTEGER, last_played TEXT, inactive INTEGER DEFAULT 0 NOT NULL, 
	PRIMARY KEY (fit_id, position), 
	FOREIGN KEY(fit_id) REFERENCES fits (id) ON DELETE CASCADE, 
	FOREIGN KEY(team_id) REFERENCES teams (id)
)
 WITHOUT ROWID

;
INSERT INTO "standings_by_fit" VALUES(1,0,1,4,1,1.61083247747922508885e+00,1.31549092578282422749e+00,-9.674823590443628607e-01,4.18914731400281326045e+00,4,0,0,0,1,6,0,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(1,1,2,3,1,8.77855453738212165859e-01,1.59173642536562609528e+00,-2.24189061285894197794e+00,3.99760152033536630966e+00,2,0,0,0,1,6,0,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(1,2,3,6,1,4.9126062352242350073e-01,1.5387087567944350841e+00,-2.52455312249107,3.50707436953591678019e+00,1,1,0,0,1,6,0,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(1,3,4,2,1,-4.22735319924833707894e-01,1.23931050578290835595e+00,-2.85173927692145179335e+00,2.00626863707178459961e+00,1,3,0,0,1,6,0,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(1,4,5,1,1,-6.28311230627886851962e-01,1.12737800381755404188e+00,-2.83793151507295160485e+00,1.58130905381717812296e+00,1,3,0,0,1,6,-1,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(1,5,6,5,1,-1.92890200418713986252e+00,1.58655899833129665488e+00,-5.03850050026442453088e+00,1.18069649189014480583e+00,0,2,0,0,1,6,0,'2025-09-13',0);
INSERT INTO "standings_by_fit" VALUES(2,0,1,4,1,1.43916270451263650365e+00,1.4807405554632009359e+00,-1.46303545464307105383e+00,4.34136086366834383909e+00,2,0,0,0,1,3,NULL,'2025-09-06',0);
INSERT INTO "standings_by_fit" VALUES(2,1,2,2,1,-1.70275207922310822805e-01,9.96289412064983448402e-01,-2.12296657374826303055e+00,1.78241615790364149596e+00,1,2,0,0,1,3,NULL,'2025-09-06',0);
INSERT INTO "standings_by_fit" VALUES(2,2,3,5,1,-1.26888749659032584737e+00,1.66444296098439026287e+00,-4.53113575444093630295e+00,1.99336076126028483024e+00,0,1,0,0,1,3,NULL,'2025-09-06',0);
INSERT INTO "standings_by_fit" VALUES(3,0,1,4,1,1.25606065640057629195e+00,1.95505043981539650133e+00,-2.57576779359679264302e+00,5.08788910639794522694e+00,3,0,0,0,1,6,0,'2025-09-13',0);
INSERT INTO "standings_by_fit" VALUES(3,1,2,3,1,0.7452350326366,2.82055944017485682451e+00,-4.78295988636057511911e+00,6.27342995163377548095e+00,1,0,0,0,1,6,NULL,'2025-09-13',0);
INSERT INTO "standings_by_fit" VALUES(3,2,3,6,1,1.57448367731734928387e-01,2.71620650499538296429e+00,-5.16621855663262863345e+00,5.48111529209609926738e+00,0,1,0,0,1,6,NULL,'2025-09-13',0);
INSERT INTO "standings_by_fit" VALUES(3,3,4,1,1,-3.53377256033752640274e-01,2.09761769634029215936e+00,-4.4646323941946,3.75787788212709461532e+00,1,1,0,0,1,6,NULL,'2025-09-13',0);
INSERT INTO "standings_by_fit" VALUES(3,4,4,2,1,-3.53377256033524045353e-01,1.61932770686553,-3.52720124065779661037e+00,2.8204467285907481866e+00,1,2,0,0,1,6,-2,'2025-09-06',0);
INSERT INTO "standings_by_fit" VALUES(3,5,6,5,1,-1.45198954470163399399e+00,1.61932770686553,-4.62581352932590661453e+00,1.72183443992263840449e+00,0,2,0,0,1,6,-3,'2025-09-13',0);
INSERT INTO "standings_by_fit" VALUES(4,0,1,4,1,1.61083247747922508885e+00,1.31549092578282422749e+00,-9.674823590443628607e-01,4.18914731400281326045e+00,4,0,0,0,1,6,0,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(4,1,2,3,1,8.77855453738212165859e-01,1.59173642536562609528e+00,-2.24189061285894197794e+00,3.99760152033536630966e+00,2,0,0,0,1,6,0,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(4,2,3,6,1,4.9126062352242350073e-01,1.5387087567944350841e+00,-2.52455312249107,3.50707436953591678019e+00,1,1,0,0,1,6,0,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(4,3,4,2,1,-4.22735319924833707894e-01,1.23931050578290835595e+00,-2.85173927692145179335e+00,2.00626863707178459961e+00,1,3,0,0,1,6,0,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(4,4,5,1,1,-6.28311230627886851962e-01,1.12737800381755404188e+00,-2.83793151507295160485e+00,1.58130905381717812296e+00,1,3,0,0,1,6,-1,'2025-09-20',0);
INSERT INTO "standings_by_fit" VALUES(4,5,6,5,1,-1.92890200418713986252e+00,1.58655899833129665488e+00,-5.03850050026442453088e+00,1.18069649189014480583e+00,0,2,0,0,1,6,0,'2025-09-13',0);
CREATE TABLE teams (
	id INTEGER NOT NULL, 
	season_id INTEGER NOT NULL, 
	name TEXT NOT NULL, shown_as TEXT, 
	PRIMARY KEY (id), 
	UNIQUE (season_id, name), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
INSERT INTO "teams" VALUES(1,1,'Ashby',NULL);
INSERT INTO "teams" VALUES(2,1,'Brill',NULL);
INSERT INTO "teams" VALUES(3,1,'Crook',NULL);
INSERT INTO "teams" VALUES(4,1,'Düren',NULL);
INSERT INTO "teams" VALUES(5,1,'Esk',NULL);
INSERT INTO "teams" VALUES(6,1,'Firle',NULL);
CREATE INDEX games_of_season ON games (season_id);
CREATE UNIQUE INDEX latest_fit ON fits (season_id) WHERE week_ending IS NULL;
CREATE VIEW game_results AS
        SELECT league, season, day AS date,
               coalesce(hosts.shown_as, hosts.name) AS home,
               coalesce(guests.shown_as, guests.name) AS away,
               home_score, away_score, neutral, forfeit
        FROM games
        JOIN seasons ON seasons.id = games.season_id
        JOIN teams AS hosts ON hosts.id = home_id
        JOIN teams AS guests ON guests.id = away_id
        WHERE home_score IS NOT NULL
          AND games.id NOT IN (SELECT game_id FROM game_flags WHERE flag = 'repeat');
CREATE VIEW team_strengths AS
    SELECT league, season,  rank, name AS team, group_id, ability, se, lower, upper,
           wins, losses, draws, provisional, rank_lower, rank_upper, movement,
           last_played, inactive
    FROM seasons
    JOIN fits ON fits.season_id = seasons.id
    JOIN standings_by_fit ON fit_id = fits.id
    JOIN teams ON teams.id = team_id
    WHERE week_ending IS NULL
    ORDER BY league, season, week_ending, position;
CREATE VIEW weekly_rankings AS
    SELECT league, season, week_ending, rank, name AS team, group_id, ability, se, lower, upper,
           wins, losses, draws, provisional, rank_lower, rank_upper, movement,
           last_played, inactive
    FROM seasons
    JOIN fits ON fits.season_id = seasons.id
    JOIN standings_by_fit ON fit_id = fits.id
    JOIN teams ON teams.id = team_id
    WHERE week_ending IS NOT NULL
    ORDER BY league, season, week_ending, position;
CREATE VIEW standings AS
        SELECT league, season, rank, team, division, played, wins, draws, losses,
               scored, conceded, points, form
        FROM league_tables JOIN seasons ON seasons.id = season_id
        ORDER BY league, season, position;
COMMIT;
