"""Made-up numbers in the layouts of Google's mobility reports, the New York Times and Johns Hopkins University."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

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
