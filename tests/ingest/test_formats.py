import bz2
import gzip
import io
import json
import lzma
import pickle
import random
import zipfile
from datetime import date, datetime, time

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from rankings import RankingsError
from rankings.ingest import limits
from rankings.ingest.formats import frame_sheet, read_sheets
from rankings.ingest.formats.delimited import careful_cells, quick_cells

PAIRS = [["winner", "loser"], ["A", "B"]]
CSV = b"winner,loser\nA,B\n"


def sheets(content):
    return read_sheets(content.encode() if isinstance(content, str) else content, "f", None)


def cells(columns):
    for column in columns:
        assert len(set(column.values)) == len(column.values) == len(set(column.codes.tolist()))
    return [[column[row] for column in columns] for row in range(len(columns[0]))]


def table(sheet):
    return ([sheet.header] if sheet.header else []) + cells(sheet.columns)


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def ods(rows):
    space = "urn:oasis:names:tc:opendocument:xmlns"
    names = " ".join(f'xmlns:{n}="{space}:{n}:1.0"' for n in ("office", "table", "text"))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods_row(cell="", row=""):
    text = f'<table:table-cell office:value-type="string" {cell}><text:p>A</text:p>'
    return f"<table:table-row {row}>{text}</table:table-cell></table:table-row>"


@pytest.mark.parametrize(
    ("text", "last", "line"),
    [
        ("Results, 2025\n\na;b;c\nX, Y;1,5;0,5\nZ, W;2,5;1,5\n", ["Z, W", "2,5", "1,5"], 5),
        ("sep=;\r\na,b,c;d\r\n", ["a,b,c", "d"], 2),
        ('a,b\n"x\ny",1\n\n z \n', ["z", ""], 5),
        ("Lee, A\tKim, B\n", ["Lee, A", "Kim, B"], 1),
        ("| a | b |\n|---|:---:|\n| x | y |\n", ["", "x", "y", ""], 3),
        ("Our league\nhome      away\nOld Town  Brill\n", ["Old Town", "Brill"], 3),
        ("a b 1\nc d 2\n", ["c", "d", "2"], 2),
    ],
)
def test_the_cells_tell_the_separator(text, last, line):
    sheet = sheets(text)[0]
    assert (table(sheet)[-1], sheet.lines[-1]) == (last, line)


def test_a_second_separator_is_a_second_sheet():
    first, second = sheets("a,b;c\nd,e;f\n")
    assert table(first)[0] == ["a,b", "c"]
    assert table(second)[0] == ["a", "b;c"]


def test_the_quick_parser_agrees_with_the_csv_module():
    chance, compared = random.Random(0), 0
    pieces = ["a", "é", "NA", "01", " ", '"q"', '"x,y"', '""'] * 4 + [*'",\n\r\t\\\x0c\ufeff']
    for _ in range(4000):
        width, ending = chance.randint(2, 3), chance.choice(["\n", "\r\n"])
        rows = [
            ",".join("".join(chance.choices(pieces, k=chance.randint(0, 2))) for _ in range(width))
            for _ in range(chance.randint(1, 4))
        ]
        text = ending.join(rows) + ending * chance.randint(0, 2)
        if quick := quick_cells(text, ","):
            columns, lines, _ = careful_cells(text, ",", "f")
            assert (cells(quick[0]), quick[1].tolist()) == (cells(columns), lines.tolist()), text
            compared += 1
    assert compared > 1000


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CSV),
        bz2.compress(CSV),
        lzma.compress(CSV),
        zipped({"d/g.csv": CSV, "README.md": "", "__MACOSX/._g.csv": ""}),
        written(
            lambda file: feather.write_feather(pa.table({"winner": ["A"], "loser": ["B"]}), file)
        ),
        '{"winner": "A", "loser": "B"}',
        '[["winner", "loser"], ["A", "B"]]',
        '{"winner": ["A"], "loser": ["B"]}',
        '{"winner": {"0": "A"}, "loser": {"0": "B"}}',
        '{"columns": ["winner", "loser"], "index": [0], "data": [["A", "B"]]}',
    ],
    ids=range(10),
)
def test_one_table_in_many_forms(content):
    assert table(sheets(content)[0]) == PAIRS


def test_json_joins_rounds_and_keeps_other_lists_apart():
    played = {"teams": ["A", "B"], "score": [2, 1]}
    rounds = [
        {"round": n, "games": games}
        for n, games in [(1, [played] * 2), (2, [{"teams": ["B", "A"]}])]
    ]
    found = sheets(json.dumps({"clubs": [{"name": "A"}], "rounds": rounds}, indent=1))
    assert [sheet.title for sheet in found] == ["rounds.games", "rounds", "clubs"]
    assert found[0].header == ["teams.1", "teams.2", "score", "round"]
    assert table(found[0])[2:] == [["A", "B", "2-1", "1"], ["B", "A", "", "2"]]


@pytest.mark.parametrize("seed", range(20))
def test_json_keys_spelled_in_several_ways_are_one_column(seed):
    chance = random.Random(seed)
    games, expected = [], []
    for number in range(12):
        score = [number, chance.randrange(5)]
        home = chance.choice(["home_team", "HomeTeam", "Home Team"])
        away = chance.choice(["away_team", "AWAY-TEAM"])
        written_score = chance.choice([score, {"ft": score}, {"FT": score}])
        games.append(
            {
                home: chance.choice([f"H{number}", {"name": f"H{number}"}]),
                away: f"A{number}",
                chance.choice(["score", "Score"]): written_score,
            }
        )
        expected.append([f"{number}-{score[1]}", f"A{number}", f"H{number}"])
    assert [sorted(row) for row in cells(sheets(json.dumps(games))[0].columns)] == expected


def test_json_rounds_are_joined_however_their_keys_are_spelled():
    rounds = [{"games": [{"home": "A", "away": "B"}]}, {"games": [{"Home": "C", "Away": "D"}] * 2}]
    assert table(sheets(json.dumps(rounds))[0]) == [["home", "away"], ["A", "B"], *[["C", "D"]] * 2]


def test_json_keys_for_different_things_stay_apart():
    games = [{"FG": 4, "FG%": 50, "score": [1, 0]}, {"FG": 3, "score": {"ht": [0, 0]}}]
    assert table(sheets(json.dumps(games))[0]) == [
        ["FG", "FG%", "score", "score.ht"],
        ["4", "50", "1-0", ""],
        ["3", "", "", "0-0"],
    ]


def test_json_objects_keep_their_lines():
    keyed = sheets('{"g1":\n{"a": "]", "c": [{"n": 1}]},\n\n"g2": {"a": null, "c": []}}')[0]
    assert (table(keyed), keyed.lines.tolist()) == ([["a", "c.1.n"], ["]", "1"], ["", ""]], [2, 4])


def test_a_workbook_shows_what_its_user_sees():
    book = openpyxl.Workbook()
    book.active.sheet_state = "hidden"
    book.active.append(["old"])
    sheet = book.create_sheet("Games")
    sheet["B2"] = "Title"
    sheet.append([None, date(2025, 1, 2), 2.0, "#N/A"])
    sheet.append([None, None, "=1+1", time(2, 1)])
    sheet.merge_cells("B2:D2")
    sheet.merge_cells("B3:B4")
    games, old = sheets(written(book.save))
    assert table(games) == [
        ["", "Title", "", ""],
        ["", "2025-01-02", "2", "#N/A"],
        ["", "2025-01-02", "", "02:01:00"],
    ]
    assert (games.lines.tolist(), games.uncomputed) == ([2, 3, 4], {2: ["C4"]})
    assert (games.form, games.hidden, old.hidden) == ("xlsx, sheet Games", False, True)
    with zipfile.ZipFile(io.BytesIO(written(book.save))) as archive:
        parts = {n: archive.read(n).replace(b'"C4"', b'"C4" t="str"') for n in archive.namelist()}
    assert sheets(zipped(parts))[0].uncomputed == {}


def test_ods_repeats_are_read_up_to_the_limit():
    assert table(sheets(ods(ods_row(row='table:number-rows-repeated="2"')))[0]) == [["A"], ["A"]]
    huge = ods_row('table:number-columns-repeated="4000"', 'table:number-rows-repeated="900000"')
    with pytest.raises(RankingsError, match="cells in a sheet's range"):
        sheets(ods(huge))


def test_a_far_cell_is_refused_before_the_sheet_is_loaded():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ1000000"] = "x"
    with pytest.raises(RankingsError, match="cells in a sheet's range"):
        sheets(written(book.save))


def test_parquet_flattens_structs_and_keeps_limits(monkeypatch):
    games = pa.table({"s": [{"a": "x"}, None], "list": [[1], []], "t": ["A", None]})
    content = written(lambda file: parquet.write_table(games, file, row_group_size=1))
    assert table(sheets(content)[0]) == [["s.a", "t"], ["x", "A"], ["", ""]]
    with pytest.raises(RankingsError, match="damaged"):
        sheets(content[:-9])
    monkeypatch.setattr(limits, "ROWS", 1)
    with pytest.raises(RankingsError, match="1 rows"):
        sheets(content)


def test_pgn_reads_tags_and_not_comments():
    text = (
        '% [White "no"]\n[White "Réti \\"R\\""]\n[Black "B"]\n\n'
        '1. e4 {\n[White "no"] [%clk 1]} ; {\n*\n'
        '[White "C"] [Black "D"] [Result "*"]\n[White "E"]\n[Black "F"]\n'
    )
    sheet = sheets(text.encode("latin-1"))[0]
    assert table(sheet)[1:] == [['Réti "R"', "B", ""], ["C", "D", "*"], ["E", "F", ""]]
    assert sheet.lines.tolist() == [2, 8, 9]


@pytest.mark.parametrize(
    "make", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, pa.record_batch]
)
def test_every_kind_of_frame_gives_the_same_cells(make):
    data = {"t": [" A", "A", None], "n": [1, None, 3], "x": [1.0, 0.5, None], "none": [None] * 3}
    data |= {"d": [datetime(2025, 1, 2), None, None], "b": [True, None, False]}
    assert table(frame_sheet(make(data))) == [
        list(data),
        ["A", "1", "1", "", "2025-01-02", "True"],
        ["A", "", "0.5", "", "", ""],
        ["", "3", "", "", "", "False"],
    ]
    assert len(frame_sheet(make({"t": []})).columns[0]) == 0


@pytest.mark.parametrize("other", ["games.csv", [1], pd.Series([1]), pl.Series([1])])
def test_other_things_are_no_frames(other):
    assert frame_sheet(other) is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (" \n,,\n", "is empty"),
        ("<!DOCTYPE html><html>", "web page"),
        ("<games>\n<game/>", "XML"),
        ("%PDF-1.4", "PDF"),
        ("SQLite format 3\0", "SQLite"),
        (pickle.dumps([1]), "pickle"),
        (gzip.compress(b"RDX3\nX\n"), "R data"),
        ("games:\n  - home: A\n    away: B\n", "YAML"),
        ("012 Club\n001    1      Ashby" + " " * 70 + "2 w 1", "TRF"),
        ("= League 2025/26\n\nMatchday 1\n", "football.txt"),
        (zipped({"word/document.xml": ""}), "docx"),
        (zipped({"a.csv": "", "b.csv": ""}), "a.csv and b.csv"),
        (b"PK\x03\x04 nothing", "xlsx"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        ("a,b\n\0", "line 2.*NUL"),
        ('a,b\n"A,B\nC,D\nE,F\n', "line 2.*quotation mark"),
        ("a,b\n" + "A" * 200_000 + ",B\n", "longer than the limit"),
        ('[{"a": 1,\n"b"}]', "line 2"),
        ("[" * 1000, "nested levels"),
        ("[]", "no list of games"),
        ('[White "A"]\n1. e4 {\n[White "B"]\n[Black "C"]\n{x}', "line 2.*comment"),
    ],
    ids=range(21),
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(RankingsError, match=cause):
        sheets(content)


NAMES = """
cp1252 Saint-Étienne,Nîmes,Orléans,Sète,Liège,Genève,Besançon
cp1252 München,Köln,Fürth,Preußen,Nürnberg
cp1252 Atlético,Coruña,Cádiz,Alavés,Gijón,Logroñés
cp1252 São Paulo,Grêmio,Vitória,Leixões,Paços,Goiás
cp1252 Forlì,Cantù,Nardò,Niccolò,Città
cp1252 Brøndby,Køge,Næstved,Tromsø,Bodø,Vålerenga,Malmö,Häcken
cp1252 Þór,Víkingur,Breiðablik,Fjölnir,Grindavík
cp1252 Ødegaard,Müller,Peña,João,Mbappé,Agüero,Nicolò
cp1250 Plzeň,Baník,Přelouč,Slovácko,České Budějovice,Příbram
cp1250 Łódź,Śląsk,Górnik,Wisła,Poznań,Zagłębie
cp1250 Győr,Újpest,Diósgyőr,Mezőkövesd,Fehérvár
cp1254 Beşiktaş,Fenerbahçe,Kasımpaşa,Göztepe,Elazığ,İstanbul
cp1257 Žalgiris,Sūduva,Panevėžys,Šiauliai,Kėdainiai
cp1257 Rīga,Liepāja,Jūrmala,Rēzekne,Cēsis
cp1251 Зенит,Спартак,Динамо,Ростов,ЦСКА,Урал
cp1251 Шахтар,Дніпро,Зоря,Київ,Карпати
cp1253 Ολυμπιακός,Άρης,ΠΑΟΚ,Λαμία,Βόλος
cp1255 מכבי חיפה,הפועל,ביתר ירושלים,אשדוד,נתניה
cp1256 الأهلي,الزمالك,الهلال,النصر,الاتحاد
cp874 บุรีรัมย์,เมืองทอง,ชลบุรี,เชียงราย
cp932 東京ひかり,大阪クラブ,さくら,浦和,鹿島
cp936 北京国安,上海申花,山东泰山,广州,武汉
cp949 서울,전북 현대,울산,포항,수원
cp950 台北,高雄,中信兄弟,統一獅,樂天桃猿
"""


@pytest.mark.parametrize("line", NAMES.strip().splitlines())
def test_a_few_names_tell_the_code_page(line):
    page, names = line[: line.index(" ")], line[line.index(" ") + 1 :].split(",")
    chance = random.Random(0)
    for count in (len(names), 4, 4, 3, 3, 3):
        some = chance.sample(names, count)
        sheet = sheets(",".join(some).encode(page))[0]
        assert table(sheet) == [some]
        assert "was read as cp" in sheet.notes[0]
