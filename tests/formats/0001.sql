PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO alembic_version VALUES('0001');
CREATE TABLE seasons (
	id INTEGER NOT NULL, 
	league TEXT NOT NULL, 
	season TEXT NOT NULL, 
	options TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (league, season)
);
INSERT INTO seasons VALUES(1,'club','s','{"draws": "half", "history": null, "home_advantage": false, "interval": "wald", "level": 0.95, "link": "logit", "method": "quasi-newton", "min_games": null, "penalty": 0.5, "rank_ranges": null, "reference": "average", "week_ends": "sunday"}',1);
CREATE TABLE aliases (
	id INTEGER NOT NULL, 
	league TEXT NOT NULL, 
	spelling TEXT NOT NULL, 
	team TEXT NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (league, spelling)
);
CREATE TABLE teams (
	id INTEGER NOT NULL, 
	season_id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (season_id, name), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
INSERT INTO teams VALUES(1,1,'Ashby');
INSERT INTO teams VALUES(2,1,'Brill');
INSERT INTO teams VALUES(3,1,'Crook');
INSERT INTO teams VALUES(4,1,'Düren');
INSERT INTO teams VALUES(5,1,'Esk');
INSERT INTO teams VALUES(6,1,'Firle');
CREATE TABLE sources (
	id INTEGER NOT NULL, 
	season_id INTEGER NOT NULL, 
	location TEXT NOT NULL, 
	sha256 TEXT NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (season_id, location, sha256), 
	FOREIGN KEY(season_id) REFERENCES seasons (id)
);
INSERT INTO sources VALUES(1,1,'standard input','6b3820e34e437b718e878307ce3a66f285a003f33d2f1c44b8aac417e264b61a');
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
	line INTEGER NOT NULL, 
	PRIMARY KEY (id), 
	CONSTRAINT two_teams CHECK (home_id <> away_id), 
	CONSTRAINT both_scores CHECK ((home_score IS NULL) = (away_score IS NULL)), 
	CONSTRAINT no_negative_score CHECK (home_score >= 0 AND away_score >= 0), 
	FOREIGN KEY(season_id) REFERENCES seasons (id), 
	FOREIGN KEY(home_id) REFERENCES teams (id), 
	FOREIGN KEY(away_id) REFERENCES teams (id), 
	FOREIGN KEY(source_id) REFERENCES sources (id)
);
INSERT INTO games VALUES(1,1,'2025-09-06',NULL,5,2,0,2,1,0,1,2);
INSERT INTO games VALUES(2,1,'2025-09-06',NULL,4,2,4,1,1,0,1,3);
INSERT INTO games VALUES(3,1,'2025-09-06',NULL,2,4,2,3,1,0,1,4);
INSERT INTO games VALUES(4,1,'2025-09-13',NULL,1,3,0,2,1,0,1,5);
INSERT INTO games VALUES(5,1,'2025-09-13',NULL,1,5,3,2,1,0,1,6);
INSERT INTO games VALUES(6,1,'2025-09-13',NULL,6,4,1,3,1,0,1,7);
INSERT INTO games VALUES(7,1,'2025-09-20',NULL,4,1,1,0,1,0,1,8);
INSERT INTO games VALUES(8,1,'2025-09-20',NULL,3,2,4,0,1,0,1,9);
INSERT INTO games VALUES(9,1,'2025-09-20',NULL,6,1,3,2,1,0,1,10);
INSERT INTO games VALUES(10,1,'2025-09-27',NULL,5,1,NULL,NULL,0,0,1,11);
INSERT INTO games VALUES(11,1,'2025-09-27',NULL,5,6,NULL,NULL,0,0,1,12);
INSERT INTO games VALUES(12,1,'2025-09-27',NULL,6,5,NULL,NULL,0,0,1,13);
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
INSERT INTO fits VALUES(1,1,NULL,NULL,'a4bbee4f2abd1d72a9dad7274a85ed9e95a21a0e0452401378f7c50bd9cbed9d None d4303a021a925218d60c45d756b166d0934ddf485fb798383655cc62206dbfc8','{"reference": "average", "link": "logit", "penalty": 0.5, "home_advantage": false, "draws": "half", "interval": "wald", "level": 0.95, "min_games": null, "rank_ranges": null, "method": "quasi-newton"}','{"network": {"groups": 1, "separated": true, "winless": ["Esk"], "unbeaten": ["Crook", "D\u00fcren"]}, "home_advantage": null, "draw": null, "quasi_error": null, "notes": ["Esk (0\u20132) has not won a game. Crook (2\u20130) and D\u00fcren (4\u20130) have not lost a game. No gap is too large to fit such a record, so plain maximum likelihood would be infinite (separation). The penalized estimate is finite, but its interval is wide."]}',9,1,9);
INSERT INTO fits VALUES(2,1,'2025-09-07','2025-09-08','8208d3aaad847f9bc1e98dffa0eb77ffaf4d638f2bfc02dce180ecdb2b30ba28','{"reference": "average", "link": "logit", "penalty": 0.5, "home_advantage": false, "draws": "half", "interval": "wald", "level": 0.95, "min_games": null, "rank_ranges": null, "method": "quasi-newton"}','{"network": {"groups": 1, "separated": true, "winless": ["Esk"], "unbeaten": ["D\u00fcren"]}, "home_advantage": null, "draw": null, "quasi_error": null, "notes": ["Esk (0\u20131) has not won a game. D\u00fcren (2\u20130) has not lost a game. No gap is too large to fit such a record, so plain maximum likelihood would be infinite (separation). The penalized estimate is finite, but its interval is wide."]}',3,1,6);
INSERT INTO fits VALUES(3,1,'2025-09-14','2025-09-15','d4303a021a925218d60c45d756b166d0934ddf485fb798383655cc62206dbfc8','{"reference": "average", "link": "logit", "penalty": 0.5, "home_advantage": false, "draws": "half", "interval": "wald", "level": 0.95, "min_games": null, "rank_ranges": null, "method": "quasi-newton"}','{"network": {"groups": 1, "separated": true, "winless": ["Esk", "Firle"], "unbeaten": ["Crook", "D\u00fcren"]}, "home_advantage": null, "draw": null, "quasi_error": null, "notes": ["Esk (0\u20132) and Firle (0\u20131) have not won a game. Crook (1\u20130) and D\u00fcren (3\u20130) have not lost a game. No gap is too large to fit such a record, so plain maximum likelihood would be infinite (separation). The penalized estimate is finite, but its interval is wide."]}',6,1,5);
INSERT INTO fits VALUES(4,1,'2025-09-21','2025-09-22','c701f3056b5ac3ad7c62070fbe13824693f1d365298b5961f1e5cbf851c57455','{"reference": "average", "link": "logit", "penalty": 0.5, "home_advantage": false, "draws": "half", "interval": "wald", "level": 0.95, "min_games": null, "rank_ranges": null, "method": "quasi-newton"}','{"network": {"groups": 1, "separated": true, "winless": ["Esk"], "unbeaten": ["Crook", "D\u00fcren"]}, "home_advantage": null, "draw": null, "quasi_error": null, "notes": ["Esk (0\u20132) has not won a game. Crook (2\u20130) and D\u00fcren (4\u20130) have not lost a game. No gap is too large to fit such a record, so plain maximum likelihood would be infinite (separation). The penalized estimate is finite, but its interval is wide."]}',9,1,9);
CREATE TABLE standings (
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
	movement INTEGER, 
	PRIMARY KEY (fit_id, position), 
	FOREIGN KEY(fit_id) REFERENCES fits (id) ON DELETE CASCADE, 
	FOREIGN KEY(team_id) REFERENCES teams (id)
)
 WITHOUT ROWID

;
INSERT INTO standings VALUES(1,0,1,4,1,1.6108324776692808377,1.3154909258988070064,-0.96748235908162927287,4.1891473144201913925,4,0,0,0,1,5,0);
INSERT INTO standings VALUES(1,1,2,3,1,0.87785545340803350367,1.5917364252523522605,-2.2418906129671078986,3.9976015197831751279,2,0,0,0,1,6,0);
INSERT INTO standings VALUES(1,2,3,6,1,0.4912606237527169517,1.5387087567798971576,-2.5245531222322825648,3.5070743697377166903,1,1,0,0,1,6,0);
INSERT INTO standings VALUES(1,3,4,2,1,-0.42273532054713680583,1.2393105058651914252,-2.851739277705026776,2.0062686366107533864,1,3,0,0,1,6,0);
INSERT INTO standings VALUES(1,4,5,1,1,-0.62831123016386036805,1.1273780037343401616,-2.8379315144458292508,1.5813090541181082926,1,3,0,0,1,6,-1);
INSERT INTO standings VALUES(1,5,6,5,1,-1.9289020041190343413,1.5865589982794261469,-5.038500500094654555,1.1806964918565858724,0,2,0,0,2,6,0);
INSERT INTO standings VALUES(2,0,1,4,1,1.4391627045161712317,1.4807405554641130951,-1.4630354546413242289,4.3413608636736666923,2,0,0,0,1,3,NULL);
INSERT INTO standings VALUES(2,1,2,2,1,-0.17027520791784817033,0.99628941206671206565,-2.1229665737471883346,1.782416157911492105,1,2,0,0,1,3,NULL);
INSERT INTO standings VALUES(2,2,3,5,1,-1.2688874965983232279,1.6644429609887523291,-4.5311357544574830669,1.993360761260836611,0,1,0,0,1,3,NULL);
INSERT INTO standings VALUES(3,0,1,4,1,1.2560606564006229213,1.9550504398151897778,-2.5757677935963405602,5.0878891063975864028,3,0,0,0,1,5,0);
INSERT INTO standings VALUES(3,1,2,3,1,0.74523503263336920987,2.8205594401738611765,-4.7829598863618549842,6.2734299516285929598,1,0,0,0,1,6,NULL);
INSERT INTO standings VALUES(3,2,3,6,1,0.15744836773593373635,2.7162065049938752814,-5.1662185566254752444,5.4811152920973427171,0,1,0,0,1,6,NULL);
INSERT INTO standings VALUES(3,3,4,1,1,-0.35337725603486208614,2.0976176963398533992,-4.4646323941948491409,3.7578778821251250796,1,1,0,0,1,6,NULL);
INSERT INTO standings VALUES(3,4,4,2,1,-0.35337725603347691638,1.6193277068652802697,-3.5272012406572592624,2.8204467285903058737,1,2,0,0,1,6,-2);
INSERT INTO standings VALUES(3,5,6,5,1,-1.4519895447015866984,1.6193277068652804917,-4.6258135293253701547,1.7218344399221963136,0,2,0,0,2,6,-3);
INSERT INTO standings VALUES(4,0,1,4,1,1.6108324773290170206,1.3154909257208613482,-0.96748235907312629677,4.189147313731160338,4,0,0,0,1,5,0);
INSERT INTO standings VALUES(4,1,2,3,1,0.87785545409323240129,1.5917364254103303355,-2.2418906125915407656,3.9976015207780051241,2,0,0,0,1,6,0);
INSERT INTO standings VALUES(4,2,3,6,1,0.49126062302231110479,1.5387087566908739244,-2.5245531227882058722,3.5070743688328280818,1,1,0,0,1,6,0);
INSERT INTO standings VALUES(4,3,4,2,1,-0.42273531996964675006,1.2393105058085105429,-2.8517392770164442517,2.0062686370771509736,1,3,0,0,1,6,0);
INSERT INTO standings VALUES(4,4,5,1,1,-0.62831123020774981569,1.1273780037477667548,-2.8379315145160344258,1.5813090541005347944,1,3,0,0,1,6,-1);
INSERT INTO standings VALUES(4,5,6,5,1,-1.9289020042671629617,1.586558998423127198,-5.0385005005244316578,1.1806964919901061783,0,2,0,0,2,6,0);
CREATE INDEX games_of_season ON games (season_id);
CREATE UNIQUE INDEX latest_fit ON fits (season_id) WHERE week_ending IS NULL;
CREATE VIEW team_strengths AS
    SELECT league, season,  rank, name AS team, group_id, ability, se, lower, upper,
           wins, losses, draws, provisional, rank_lower, rank_upper, movement
    FROM seasons
    JOIN fits ON fits.season_id = seasons.id
    JOIN standings ON fit_id = fits.id
    JOIN teams ON teams.id = team_id
    WHERE week_ending IS NULL
    ORDER BY league, season, week_ending, position;
CREATE VIEW weekly_rankings AS
    SELECT league, season, week_ending, rank, name AS team, group_id, ability, se, lower, upper,
           wins, losses, draws, provisional, rank_lower, rank_upper, movement
    FROM seasons
    JOIN fits ON fits.season_id = seasons.id
    JOIN standings ON fit_id = fits.id
    JOIN teams ON teams.id = team_id
    WHERE week_ending IS NOT NULL
    ORDER BY league, season, week_ending, position;
CREATE VIEW game_results AS
        SELECT league, season, day AS date, hosts.name AS home, guests.name AS away,
               home_score, away_score, neutral
        FROM games
        JOIN seasons ON seasons.id = games.season_id
        JOIN teams AS hosts ON hosts.id = home_id
        JOIN teams AS guests ON guests.id = away_id
        WHERE home_score IS NOT NULL;
COMMIT;
