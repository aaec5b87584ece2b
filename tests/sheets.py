"""A club's sheet that is edited at random, the way that a season's results really are."""

import itertools
import random
from datetime import date, timedelta

from samples import HEADER, as_csv

NAMES = ["Ashby", "Brill", "Crook", "Denby", "Esk", "Firle", "Goole", "Hythe", "Ince", "Jarrow"]
SLIPS = ("date", "score", "sides", "opponent")


class Sheet:
    """A row is date, home, away and two scores. `deleted` holds the results that were removed."""

    def __init__(self, seed, with_fixtures=None, dated=True):
        self.random = chance = random.Random(seed)
        self.dated, self.deleted, self.renames = dated, [], 0
        self.teams = NAMES[: chance.choice([4, 6, 8, 10])]
        pairs = list(itertools.permutations(self.teams, 2)) * (2 if len(self.teams) == 4 else 1)
        chance.shuffle(pairs)
        a_week = len(self.teams) // 2
        self.to_come = [
            [date(2025, 8, 16) + timedelta(7 * (number // a_week)), *pair, "", ""]
            for number, pair in enumerate(pairs)
        ]
        self.rows = []
        if chance.random() < 0.5 if with_fixtures is None else with_fixtures:
            self.rows, self.to_come = self.to_come, []
        while len(self.results) < 14:
            self.play()

    @property
    def results(self):
        return [row for row in self.rows if row[3] != ""]

    @property
    def fixtures(self):
        return [row for row in self.rows if row[3] == ""]

    def text(self):
        if self.dated:
            return as_csv(self.rows)
        return as_csv([row[1:] for row in self.rows], HEADER.removeprefix("date,"))

    def score(self):
        return [self.random.choice([0, 0, 1, 1, 1, 2, 2, 3, 4]) for _ in range(2)]

    def play(self):
        for _ in range(len(self.teams) // 2):
            if self.to_come:
                self.rows.append(self.to_come.pop(0))
            if self.fixtures:
                min(self.fixtures, key=lambda row: row[0])[3:] = self.score()

    def slip(self, row, kind):
        if kind == "date":
            row[0] += timedelta(self.random.choice([-30, -7, -1, 1, 2, 7, 31]))
        elif kind == "score" and row[3] != "":
            row[3:] = self.score()
        elif kind == "sides":
            row[1], row[2] = row[2], row[1]
            if self.random.random() < 0.5:
                row[3], row[4] = row[4], row[3]
        elif kind == "opponent":
            others = [team for team in self.teams if team not in row[1:3]]
            row[self.random.choice([1, 2])] = self.random.choice(others)

    def mend(self):
        for row in self.random.sample(self.rows, self.random.randint(1, 3)):
            for kind in self.random.sample(SLIPS, self.random.randint(1, 2)):
                self.slip(row, kind)

    def rename(self):
        for old in self.random.sample(self.teams, self.random.randint(1, len(self.teams))):
            self.renames += 1
            new = self.random.choice([f"{old} Town", f"Club {self.renames}", old.swapcase()])
            self.teams = [new if team == old else team for team in self.teams]
            for row in self.rows + self.to_come + self.deleted:
                row[1:3] = [new if team == old else team for team in row[1:3]]

    def insert(self):
        day = self.random.choice(self.rows)[0]
        row = [day, *self.random.sample(self.teams, 2), *self.score()]
        self.rows.insert(self.random.randint(0, len(self.rows)), row)

    def sort(self):
        column = self.random.choice([0, 0, 1, 2])
        self.rows.sort(key=lambda row: row[column], reverse=self.random.random() < 0.3)

    def postpone(self):
        for row in self.random.sample(self.fixtures, min(2, len(self.fixtures))):
            row[0] += timedelta(self.random.randint(3, 90))

    def cancel(self):
        if self.fixtures:
            self.remove(self.random.choice([self.fixtures[-1], self.random.choice(self.fixtures)]))

    def delete(self):
        self.deleted.append(self.random.choice(self.results))
        self.remove(self.deleted[-1])

    def remove(self, gone):
        self.rows = [row for row in self.rows if row is not gone]

    def edit(self):
        """One sitting's work. Returns what was done."""
        if self.random.random() < 0.1 and len(self.results) > 14:
            steps = ["delete"]
        else:
            kinds = ["play", "mend", "rename", "insert", "sort", "postpone", "cancel"]
            steps = self.random.sample(kinds, self.random.randint(1, 3))
        for step in steps:
            getattr(self, step)()
        return steps
