"""Removals and frequencies, which must never be taken for each other or for histories."""

import pytest

import omissions as om

ARRESTS = {1: 6, 2: 3, 3: 1, 5: 1}
TIMES = [times for times, items in ARRESTS.items() for _ in range(items)]
EACH = "".join(f"p{item},{times}\n" for item, times in enumerate(TIMES))
SIGHTINGS = "".join(f"p{item},{day + 1}\n" for item, times in enumerate(TIMES) for day in range(times))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("pass,catch\n1,77\n2,50\n3,37\n", {}),
        ("Stream survey\n\nPass;Number removed\n3;37\n1;77\n2;50\n", {}),
        ("round,found\nfirst,77\nsecond,50\nthird,37\n", {}),
        ("removal,n\n1,77\n2,50\n3,37\n", {}),
        ("pass,trout\n1,77\n2,50\n3,37\n", {}),
        ("site,Pass 1,Pass 2,Pass 3,total\nmill,77,50,37,164\n", {}),
        ("day,catch\n1,77\n2,50\n3,37\n", {"shape": "removals"}),
        ("catch\n77\n50\n37\n", {"shape": "removals"}),
        ("date,catch\n2020-05-03,37\n2020-05-01,77\n2020-05-02,50\n", {"shape": "removals"}),
        ("77,50,37\n", {"shape": "removals"}),
        ("77\n50\n37\n", {"shape": "removals"}),
        ("first,second,third\n77,50,37\n", {"shape": "removals", "lists": "first,second,third"}),
        ("pass,length\n" + "1,120\n" * 77 + "2,95\n" * 50 + "3,101\n" * 37, {"count": "none"}),
        ("site,pass,catch\na,1,70\na,2,50\na,3,30\nb,1,7\nb,2,0\nb,3,7\n", {"by": "none"}),
    ],
    ids=lambda value: str(value)[:20],
)
def test_removals_at_one_site(read, text, options):
    assert read(text, **options) == om.Removals([77, 50, 37])


@pytest.mark.parametrize(
    ("text", "options", "sites"),
    [
        ("site,pass1,pass2\nmill,77,50\nford,9,0\n", {}, ("mill", "ford")),
        ("pass1,pass2\n77,50\n9,0\n", {}, ("row 2", "row 3")),
        ("site_id,pass,catch\n1,1,77\n2,1,9\n1,2,50\n2,2,0\n", {}, ("1", "2")),
        ("river,pass1,pass2\nWye,70,20\nUsk,9,0\nWye,7,30\n", {"by": "river"}, ("Wye", "Usk")),
        ("site,year,pass,n\na,1,1,77\na,1,2,50\na,2,1,9\na,2,2,0\n", {"by": "site,year"}, ("a, 1", "a, 2")),
    ],
    ids=lambda value: str(value)[:20],
)
def test_removals_at_many_sites(read, text, options, sites):
    removals = read(text, **options)
    assert (removals.strata, removals.catches.tolist()) == (sites, [[77, 50], [9, 0]])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("times,count\n1,6\n2,3\n3,1\n5,1\n", {}),
        ("Times seen,Number of people\n1,6\n2,3\n3,1\n4,0\n5,1\n", {}),
        ("frequency,count\n1,6\n2,3\n3,1\n5,1\n", {}),
        ('"","Var1","Freq"\n"1","1",6\n"2","2",3\n"3","3",1\n"4","5",1\n', {}),
        ("k,f\n1,6\n2,3\n3,1\n5,1\n", {}),
        ("f1,f2,f3,f4,f5\n6,3,1,0,1\n", {}),
        ("id,captures\n" + EACH, {}),
        ("id,captures,nights\n" + EACH.replace("\n", ",7\n"), {}),
        ("species,count\n" + EACH, {}),
        ("capture,gender\n" + "".join(f"{times},male\n" for times in TIMES), {}),
        ("bug,hits\n" + EACH, {"shape": "frequencies"}),
        ("bug,hits\n" + EACH, {"shape": "frequencies", "count": "hits"}),
        ("a,b\n1,6\n2,3\n3,1\n5,1\n", {"shape": "frequencies"}),
        ("1,2,3,5\n6,3,1,1\n", {"shape": "frequencies"}),
        ("".join(f"{times}\n" for times in TIMES), {"shape": "frequencies"}),
        ("id,day\n" + SIGHTINGS, {"shape": "frequencies"}),
        ("id,day\n" + SIGHTINGS + "p0,1\n", {"shape": "frequencies", "occasion": "day"}),
    ],
    ids=lambda value: str(value)[:20],
)
def test_frequencies(read, text, options):
    data = read(text, **options)
    assert (type(data), data.counts, data.occasions) == (om.Frequencies, ARRESTS, None)


def test_abundances_at_numbered_sites_are_not_items_seen_once_and_twice(read):
    text = "species,site1,site2\n" + EACH.replace("\n", ",4\n")
    with pytest.raises(ValueError, match="lists='site1'"):
        read(text, shape="frequencies")
    assert read(text, shape="frequencies", lists=["site1"]).counts == ARRESTS


def test_passes_that_add_up_unequal_numbers_of_sites_are_told_of(read):
    with pytest.warns(UserWarning, match="some passes have fewer rows"):
        read("site,pass,catch\na,1,30\na,2,10\na,3,2\nb,1,20\nb,2,8\n", by="none")


def test_frequencies_have_strata_and_occasions(read):
    data = read("sex,times,n\nf,1,6\nf,2,3\nm,1,4\nm,3,1\n", by="sex", occasions=4)
    assert (data.strata, data.occasions) == (("f", "m"), 4)
    assert {times: list(n) for times, n in data.counts.items()} == {1: [6, 4], 2: [3, 0], 3: [0, 1]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,77\n2,50\n3,37\n", "shape='removals'.*shape='frequencies'"),
        ("day,catch\n1,77\n2,50\n3,37\n", "Schnabel.*shape='removals'"),
        ("day,count\n1,7\n2,1\n3,1\n", "shape='removals'"),
        ("list,count\nhospital,77\nlab,50\nboth,37\n", "no capture histories"),
        ("pass,caught,zeta\n1,77,0\n2,50,12\n3,37,20\n", "'zeta' could count those that had been caught"),
        ("pass,catch\n1,77\n3,37\n", "pass 2 has no row"),
        ("pass,catch\n2,50\n3,37\n", "pass 1 has no row"),
        ("pass1,pass3\n77,37\n", "without a gap"),
        ("pass,catch\n1,77\n2,\n3,37\n", "line 3: .* is missing"),
        ("site,pass1,pass2,pass3\na,77,50,37\nb,9,2,\n", "line 3: 'pass3' is missing"),
        ("site,pass,catch\na,1,77\na,2,50\na,3,37\nb,1,9\nb,2,2\n", "'a' has 3 passes and 'b' has 2"),
        ("pass,length\n1,120\n1,95\n1,99\n2,101\n", "count='none'"),
        ("times,count\n1,60\n2,30\n3,9\n4+,5\n", "line 5: .*'4\\+'"),
        ("f1,f2,f3+\n60,30,9\n", "exactly how often"),
    ],
    ids=lambda value: value[:20],
)
def test_a_doubtful_file_is_refused(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("pass,catch,effort\n1,77,600\n2,50,300\n", "equal effort"),
        ("times,count\n0,40\n1,6\n2,3\n", "never seen .* 40"),
    ],
)
def test_what_the_models_ignore_is_told(read, text, warning):
    with pytest.warns(UserWarning, match=warning):
        read(text)


@pytest.mark.parametrize("text", ["pass1,pass2\n1,0\n1,1\n0,1\n", "id,round\na,1\na,2\nb,1\nc,2\n"])
def test_passes_that_find_an_item_again_are_histories(read, text):
    assert read(text).counts == {"10": 1, "11": 1, "01": 1}
