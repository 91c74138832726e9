"""Made-up numbers in the layouts of health agencies, Google, the New York Times and Johns Hopkins University."""

import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from resavings import workbook

import epidsl
from epidsl.common.tables import text
from epidsl.ir.check import check
from epidsl.syntax.sources import Sources

PLACES = "retail_and_recreation grocery_and_pharmacy parks transit_stations workplaces residential".split()  # noqa: SIM905
REGIONS = ["AA,Aland,,,,,,p1", "AA,Aland,,,Port Metro,,,p2", "AA,Aland,North,,,AA-N,,p3", "AA,Aland,South,,,AA-S,,p4"]
REGIONS += ["AA,Aland,North,Hill County,,,01001,p5", 'NA,"Nland, The",,,,,,p6']
FILES = {
    "google.csv": "country_region_code,country_region,sub_region_1,sub_region_2,metro_area,iso_3166_2_code,"
    + "census_fips_code,place_id,date,"
    + ",".join(f"{place}_percent_change_from_baseline" for place in PLACES)
    + "".join(
        f"\n{region},2020-03-0{day},0,0,{10 * i + day},0,-{10 * i + day},"
        for i, region in enumerate(REGIONS)
        for day in (1, 2)
        if (i, day) != (3, 1)
    ),
    "nyt.csv": """date,county,state,fips,cases,deaths
2020-03-01,Hill,North,01001,1,0
2020-03-01,Unknown,North,,7,0
2020-03-02,Hill,North,01001,2,0
2020-03-02,Lake,North,01003,3,
2020-03-02,Hill,South,02001,9,1
""",
    "global.csv": """Province/State,Country/Region,Lat,Long,2/29/20,3/1/20,3/2/20
Isle,Aland,1.125,2.5,0,1,1
,Aland,3.5,4.5,10,20,30
East,"Bland, South",,,1,2,3
West,"Bland, South",5.5,6.5,4,5,6
""",
    "us.csv": """UID,iso2,iso3,code3,FIPS,Admin2,Province_State,Country_Region,Lat,Long_,Combined_Key,Population,\
2/29/20,3/1/20
84001001,US,USA,840,1001.0,Hill,North,US,32.5,-86.6,"Hill, North, US",500,1,2
84001003,US,USA,840,1003.0,Lake,North,US,30.7,-87.7,"Lake, North, US",700,3,4
84070002,US,USA,840,,Islands,South,US,41.4,-70.6,"Islands,South,US",0,5,6
""",
}
HEAD = """time discrete from 2020-03-01 for 2
set place = parks, workplaces; set county = "01001", "01003"; set region = North, South
set country = Aland, "Bland, South"
index k in place; index c in county; index r in region; index n in country
compartment X = 1
"""
NATION = 'where sub_region_1 = "", where metro_area = ""'
PARKS = '"parks_percent_change_from_baseline"'


@pytest.mark.parametrize("block", [text._BLOCK, 330], ids=["one block", "several"])
@pytest.mark.parametrize(
    ("series", "times", "values"),
    [
        (f'x[k] = table("google.csv", where country_region = "Aland", {NATION})', [0, 1], [[1, -1], [2, -2]]),
        (f'x = table("google.csv", {PARKS}, where country_region_code = "NA")', [0, 1], [51, 52]),
        ('x[k] = table("google.csv", where census_fips_code = 1001)', [0, 1], [[41, -41], [42, -42]]),
        (f'x[r] = table("google.csv", {PARKS}, where sub_region_2 = "")', [0, 1], [[21, np.nan], [22, 32]]),
        ('x[c] = table("nyt.csv", "cases")', [0, 1], [[1, np.nan], [2, 3]]),
        ('x = table("nyt.csv", "cases", where state = "South", where county = "Hill")', [1], [9]),
        ('x[r] = table("nyt.csv", "cases", repeats "sum")', [0, 1], [[8, np.nan], [5, 9]]),
        (
            'x = table("global.csv", where "Country/Region" = "Aland", where "Province/State" = "")',
            [-1, 0, 1],
            [10, 20, 30],
        ),
        ('x[n] = table("global.csv", repeats "sum")', [-1, 0, 1], [[10, 5], [21, 7], [31, 9]]),
        ('x[c] = table("us.csv")', [-1, 0], [[1, 3], [2, 4]]),
        ('x = table("us.csv", where Province_State = "North", repeats "sum")', [-1, 0], [4, 6]),
    ],
)
def test_a_published_layout_loads_as_it_is(write, monkeypatch, block, series, times, values):
    monkeypatch.setattr(text, "_BLOCK", block)
    model = check(Sources(write(f"{HEAD}series {series}", FILES)))
    assert_array_equal(model.quantities["x"].times, times)
    assert_array_equal(model.quantities["x"].values, values)
    assert "W102" not in [warning.code for warning in model.warnings]


@pytest.mark.parametrize(
    ("call", "lines", "remedy"),
    [
        (
            f'"google.csv", {PARKS}, where country_region = "Aland", where sub_region_1 = ""',
            "2 and 4",
            'metro_area = ""',
        ),
        ('"global.csv", where "Country/Region" = "Aland"', "2 and 3", '"Province/State" = ""'),
    ],
)
def test_rows_of_several_places_are_refused_with_the_filter_that_parts_them(write, call, lines, remedy):
    with pytest.raises(epidsl.SpecError, match=f"(?s)E304.*lines {lines}.*where {remedy}.*repeats"):
        epidsl.check(write(f"{HEAD}series x = table({call})", FILES))


def test_lines_are_counted_across_skipped_blocks_and_quoted_line_breaks(write, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 50)
    table = "t,k,y,note\r\n" + '0,a,1,"two\r\nlines"\r\n' * 30 + '0,north,1,"x\r\ny"\r\n1,NORTH,oops,\r\n'
    with pytest.raises(epidsl.SpecError, match="line 64, column `y`"):
        epidsl.check(write(HEAD + 'series x = table("t.csv", "y", where k = "north")', {"t.csv": table}))


AGENCIES = {
    "ILINet.csv": """PERCENTAGE OF VISITS FOR INFLUENZA-LIKE-ILLNESS REPORTED BY SENTINEL PROVIDERS
REGION TYPE,REGION,YEAR,WEEK,% WEIGHTED ILI,%UNWEIGHTED ILI,AGE 0-4,AGE 65,ILITOTAL,NUM. OF PROVIDERS,TOTAL PATIENTS
States,Iowa,2020,53,X,1.5,X,X,9,4,600
States,Ohio,2020,53,X,1.1,X,X,11,5,1000
States,Ohio,2021,1,X,X,X,X,X,X,X
States,Ohio,2021,2,X,1.3,X,X,13,5,1000
""",
    "ecdc.csv": """country,country_code,continent,population,indicator,weekly_count,year_week,rate_14_day,\
cumulative_count,source,note
Malta,MLT,Europe,500000,cases,21,2020-53,NA,21,Made up,NA
Malta,MLT,Europe,500000,cases,22,2021-01,8.6,43,Made up,NA
Malta,MLT,Europe,500000,deaths,1,2020-53,NA,1,Made up,NA
""",
    "WHO-COVID-19-global-daily-data.csv": """\ufeffDate_reported,Country_code,Country,WHO_region,New_cases,\
Cumulative_cases,New_deaths,Cumulative_deaths
2021-01-03,MT,Malta,EURO,31,31,,0
2021-01-03,NA,Namibia,AFRO,9,9,,0
2021-01-04,MT,Malta,EURO,,31,,0
2021-01-05,MT,Malta,EURO,33,64,1,1
""",
    "linelist.csv": """case_id,date_onset,date_hospitalisation,age,outcome
a1,2021-01-05,2021-01-07,41,Recover
b2,2021-01-03,NA,7,NA
c3,2021-01-05,2021-01-05,63,Death
""",
    "MUestimates_all_locations_2.xlsx": workbook(Libya=[[9, 9], [9, 9]], Malta=[[1.125, 2], [3, 4]]),
}


def test_the_manuals_lines_read_the_agencies_files(write, root):
    manual = (root / "docs" / "tables.md").read_text(encoding="utf-8")
    lines = re.findall(r"\| `((?:series|param) .*)` \|\n", manual.partition("## Published files")[2])
    head = "time discrete from 2021-01-03 for 2\nset age = young, old\nindex g, h in age\ncompartment X = 1\n"
    model = check(Sources(write(head + "\n".join(lines), AGENCIES)))
    expected = {
        "ili": [[-7, 0, 7], [11, np.nan, 13]],
        "weekly": [[-6, 1], [21, 22]],
        "daily": [[0, 1, 2], [31, np.nan, 33]],
        "onsets": [[0, 1, 2, 3], [1, 0, 2, 0]],
    }
    for name, rows in expected.items():
        assert_array_equal([model.quantities[name].times, model.quantities[name].values], rows)
    assert_array_equal(model.quantities["contacts"].value, [[1.125, 2], [3, 4]])
    assert not model.warnings
