//! Tables of places, of distances and of roads.

use anneal::Stream;
use proptest::prelude::*;
use tsp::{Instance, Metric};

use crate::support::seeded;

const NAMES: [&str; 6] = [
    "Köln",
    "Bonn, Hbf",
    "a;b",
    "The \"Ship\"",
    "Long Lane 12",
    "Škoda €",
];

/// `rows` as some spreadsheet might save them. Numbers come with a decimal point.
fn saved(rows: &[Vec<String>], rng: &mut Stream) -> Vec<u8> {
    let (delimiter, end) = (
        [",", ";", "\t"][rng.index(3)],
        ["\n", "\r\n", "\r"][rng.index(3)],
    );
    let [decimal_comma, quote_all, title, gaps] = [(); 4].map(|()| rng.below(2) == 0);
    let cell = |cell: &String| {
        let is_decimal = decimal_comma && cell.parse::<f64>().is_ok();
        let cell = if is_decimal {
            cell.replace('.', ",")
        } else {
            cell.clone()
        };
        match quote_all || cell.contains(delimiter) || cell.contains('"') {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell,
        }
    };
    let empty = delimiter.repeat(rows[0].len() - 1) + end;
    let mut text = if title {
        format!("Round of 3 March{empty}{end}")
    } else {
        String::new()
    };
    for row in rows {
        text += &(Vec::from_iter(row.iter().map(cell)).join(delimiter) + end);
        text += if gaps { &empty } else { "" };
    }
    let windows_1252 = |letter| match letter {
        '€' => 0x80,
        'Š' => 0x8a,
        _ => letter as u8,
    };
    match rng.below(4) {
        0 => text.into(),
        1 => format!("\u{feff}{text}").into(),
        2 => format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        _ => text.chars().map(windows_1252).collect(),
    }
}

fn shuffle_columns(rows: &mut [Vec<String>], rng: &Stream) {
    rows.iter_mut().for_each(|row| rng.clone().shuffle(row));
}

fn costs(cities: &Instance) -> Vec<f64> {
    let n = cities.cities();
    (0..n * n)
        .filter_map(|cell| cities.cost(cell / n, cell % n))
        .collect()
}

fn names(cities: &Instance) -> Vec<&str> {
    (0..cities.cities())
        .filter_map(|city| cities.city_name(city))
        .collect()
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn places_come_back_however_they_were_saved(seed: u64, n in 1..7usize, kind in 0..4usize) {
        let mut rng = Stream::new(seed);
        let (titles, metric) = [
            (["lat", "lon"], Metric::GreatCircle),
            (["LATITUDE", "Longitude"], Metric::GreatCircle),
            (["Stop_Lat (deg)", "lng"], Metric::GreatCircle),
            (["X", "y"], Metric::Euclidean),
        ][kind];
        let points = Vec::from_iter((0..n).map(|_| [90.0, 180.0].map(|most| most * (2.0 * rng.uniform() - 1.0))));
        let mut rows = vec![["Name", titles[0], titles[1], "id", "note"].map(String::from).to_vec()];
        rows.extend(points.iter().zip(NAMES).zip(1..).map(|(([a, b], name), id)| {
            vec![name.into(), a.to_string(), b.to_string(), id.to_string(), ["", "x y"][id % 2].into()]
        }));
        shuffle_columns(&mut rows, &rng);
        let read = Instance::parse(saved(&rows, &mut rng)).unwrap();
        prop_assert_eq!(costs(&read), costs(&Instance::from_points_with(&points, metric).unwrap()));
        prop_assert_eq!(names(&read), &NAMES[..n]);
    }

    #[test]
    fn distances_come_back_however_they_were_saved(seed: u64, n in 4..7usize, above: bool, beside: bool) {
        let mut rng = Stream::new(seed);
        let is_missing = |a: usize, b: usize| (a, b) == (1, 2) || (a, b) == (3, 0);
        let expected = Instance::from_fn(n, |a, b| if is_missing(a, b) { f64::INFINITY } else { 100.0 * rng.uniform() }).unwrap();
        let cell = |a, b| expected.cost(a, b).unwrap().to_string().replace("inf", if a == 1 { "" } else { "inf" });
        let row = |name: &str, cells: Vec<String>| beside.then(|| name.into()).into_iter().chain(cells).collect();
        let mut rows = Vec::from_iter(above.then(|| row("", NAMES[..n].iter().map(|&name| name.into()).collect())));
        rows.extend((0..n).map(|a| row(NAMES[a], (0..n).map(|b| cell(a, b)).collect())));
        if above && beside {
            shuffle_columns(&mut rows, &rng);
        }
        let read = Instance::parse(saved(&rows, &mut rng)).unwrap();
        prop_assert_eq!(costs(&read), costs(&expected));
        prop_assert_eq!(names(&read), &NAMES[..if above || beside { n } else { 0 }]);
    }

    #[test]
    fn a_mangled_table_is_solvable_or_refused_with_a_line(file in 0..FORMS.len(), edits in prop::collection::vec((any::<usize>(), 0..6usize, "[-0-9,;. \t\n\"xé]{0,3}"), 1..4)) {
        let mut bytes = FORMS[file].0.as_bytes().to_vec();
        for (at, cut, noise) in edits {
            let at = at % (bytes.len() + 1);
            bytes.splice(at..(at + cut).min(bytes.len()), noise.bytes());
        }
        match Instance::parse(&bytes) {
            Ok(cities) => prop_assert!(tsp::solve(&cities).max_evals(20).run().is_ok()),
            Err(error) => prop_assert!(error.line().is_some()),
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn roads_come_back_however_they_were_saved(seed: u64, n in 2..7usize, is_numbered: bool, is_directed: bool) {
        let mut rng = Stream::new(seed);
        let lengths = Vec::from_iter((0..n * n).map(|_| 100.0 * rng.uniform()));
        let length = |a: usize, b: usize| if is_directed { lengths[a * n + b] } else { lengths[a.min(b) * n + a.max(b)] };
        let name = |city: usize| if is_numbered { (city + 1).to_string() } else { NAMES[city].into() };
        let mut rows = vec![["From", "to_city", "Distance (km)", "road"].map(String::from).to_vec()];
        let legs = (0..n * n).map(|cell| (cell / n, cell % n)).filter(|&(a, b)| a < b || is_directed);
        rows.extend(legs.map(|(a, b)| vec![name(a), name(b), length(a, b).to_string(), "7".into()]));
        shuffle_columns(&mut rows, &rng);
        let read = Instance::parse(saved(&rows, &mut rng)).unwrap();
        prop_assert_eq!(costs(&read), costs(&Instance::from_fn(n, length).unwrap()));
        prop_assert_eq!(names(&read), Vec::from_iter((0..n).map(name)));
    }

    #[test]
    fn distances_between_points_keep_every_city(seed: u64, n in 4..9usize) {
        let mut rng = Stream::new(seed);
        let points = Vec::from_iter((0..n).map(|_| [(); 2].map(|()| 1000.0 * rng.uniform())));
        let plane = Instance::from_points(&points).unwrap();
        let rounded = Vec::from_iter(costs(&plane).into_iter().map(f64::round));
        let rows = Vec::from_iter(rounded.chunks(n).map(|row| row.iter().map(f64::to_string).collect()));
        prop_assert_eq!(costs(&Instance::parse(saved(&rows, &mut rng)).unwrap()), rounded);
    }
}

/// A file, the length of the tour in its order, and part of its warning.
const FORMS: [(&str, f64, &str); 54] = [
    ("0 0\n  3\t0\n3   4 \nEOF\n", 12.0, ""),
    ("# a remark\n0,0\n3,0\n3,4\n", 12.0, ""),
    ("0,0 0,0\n300,0 0,0\n300,0 400,0\n", 1200.0, ""),
    ("0 0 0\n1 3 0\n2 3 4\n", 12.0, ""),
    ("A 0 0\nB 3 0\nC 3 4\n", 12.0, ""),
    ("0.5 0\n3.5 0\n3.5 4\n", 12.0, "could be degrees"),
    ("a,b\n0,0\n3,0\n3,4\n", 12.0, "names no coordinates"),
    ("sep=;\nx;y\n0;0\n3.000,0;0\n3 000;4.000\n", 12_000.0, ""),
    ("x;y\n0;0\n1,500;0\n", 3.0, "\"1,500\" is read as 1.5"),
    (
        "x,y\n0,0\n\"1,500\",0\n",
        3000.0,
        "\"1,500\" is read as 1500",
    ),
    ("x,y,z\n0,0,0\n1,2,2\n", 6.0, "third coordinate"),
    ("n,x,y\nA,0,0\nB,3,4\nTotal,3,4\n", 10.0, "row of totals"),
    (
        "n,x,y\nA,0,0\nB,,\nC,3,4\n",
        10.0,
        "line 3: \"B\" has no coordinates",
    ),
    ("x,y,lat,lon\n0,0,1° S,5W\n3,4,−1,-5\n", 0.0, "not x and y"),
    ("0 1 2\n1 0 4\n2 4 0\n", 7.0, ""),
    ("4\n9 1 5 5\n5 9 1 5\n5 5 9 1\n1 5 5 9\n", 4.0, ""),
    (",3,9,2\n3,,4,6\n9,4,,5\n2,6,5,\n", 14.0, ""),
    (",0,1,2\n0,0,1,2\n1,1,0,4\n2,2,4,0\n", 7.0, ""),
    ("0,1,2,3\n0,1,5,5\n5,0,1,5\n5,5,0,1\n1,5,5,0\n", 4.0, ""),
    ("X Y Z\nX 0 1 2\nY 1 0 4\nZ 2 4 0\n", 7.0, ""),
    (",A,B,C\nA,0\nB,1,0\nC,2,4,0\n", 7.0, "both directions"),
    (",A,B,C\nA,0,1,2\nB,1,0,4\n", 2.0, "cut short"),
    // Places that are numbered, with 0 in the corner.
    (
        "0,1,2,3\n1,0,5,7\n2,5,0,3\n3,7,3,0\n",
        15.0,
        "read as the places' numbers",
    ),
    (
        "0,0,1,2\n0,0,5,7\n1,5,0,3\n2,7,3,0\n",
        15.0,
        "read as the places' numbers",
    ),
    (
        "0,101,102,103\n101,0\n102,5,0\n103,7,3,0\n",
        15.0,
        "read as the places' numbers",
    ),
    (
        "0;10115;20095;80331\n10115;0;289;585\n20095;289;0;791\n80331;585;791;0\n",
        1665.0,
        "read as the places' numbers",
    ),
    (
        "0,07,03,05\n07,0,5,7\n03,5,0,3\n05,7,3,0\n",
        15.0,
        "read as the places' numbers",
    ),
    (
        "0 9 2 4 7\n9 0 50 60 70\n2 50 0 40 30\n4 60 40 0 20\n7 70 30 20 0\n",
        180.0,
        "read as the places' numbers",
    ),
    (
        "0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0\n",
        6.0,
        "could be the places' numbers",
    ),
    (
        "0,9,4,6\n9,0,5.5,7.5\n4,5.5,0,3\n6,7.5,3,0\n",
        23.5,
        "could be the places' numbers",
    ),
    ("0,10,15,20\n10,0,35,25\n15,35,0,30\n20,25,30,0\n", 95.0, ""),
    ("A,B,C,D\n0,1,2,3\n1,0,5,7\n2,5,0,3\n3,7,3,0\n", 12.0, ""),
    (
        ",10115,20095,80331\n10115,,5,7\n20095,5,,3\n80331,7,3,\n",
        15.0,
        "read as the places' numbers",
    ),
    ("id,9,4,6\n9,0,5.5,7.5\n4,5.5,0,3\n6,7.5,3,0\n", 16.0, ""),
    (
        "0.0 1.0 2.0 3e0\n1.0 0.0 5.5 7\n2.0 5.5 0.0 3\n3e0 7 3 0.0\n",
        15.5,
        "read as the places' numbers",
    ),
    // Lists of roads.
    ("from,to,km\n1,2,5\n2,3,7\n3,1,4\n", 16.0, "hold in both"),
    ("von;nach;km\nA;B;5,5\nA;C;4\nC;B;7\n", 16.5, "hold in both"),
    (
        "from to km\nA B 5\nB A 6\nB C 7\nC B 8\nA C 4\n",
        f64::INFINITY,
        "from \"A\" to \"C\", are taken as one-way",
    ),
    (
        "from,to,km\nA,B,5\nB,C,7\nA,C,4\nC,A,inf\n",
        f64::INFINITY,
        "hold in both",
    ),
    (
        "from,to,km\nA,B,1\nB,C,2\nC,D,3\nD,A,4\nTotal,,10\n",
        10.0,
        "2 of the 6 pairs",
    ),
    (
        "origin,destination,cost\nA,B,5\nA,B,3\nB,A,4\n",
        7.0,
        "the least is taken",
    ),
    (
        "from,to,km,minutes\nA,B,5,9\nB,A,4,9\n",
        9.0,
        "the column \"km\", and not \"minutes\"",
    ),
    ("1 2 0\n2 3 0\n3 1 0\n", 4.0, "could be roads"),
    (
        "Start,A,B,End\n0,1,5,5\n5,0,1,5\n5,5,0,1\n1,5,5,0\n",
        4.0,
        "",
    ),
    ("from,to,km\nX,Y,5\nY,Z,7\nZ,X,4\n", 16.0, "hold in both"),
    ("x,y,start,end\n0,0,8,9\n3,4,9,10\n", 10.0, ""),
    (
        "from,to,km\n,,(km)\nA,B,5\nB,A,4\n",
        9.0,
        "line 2: \"(km)\" names no road",
    ),
    (
        "from,to,km\nA,B,1\nB,C,2\nC,a,3\nC,A,4\n",
        f64::INFINITY,
        "\"a\" has roads to fewer than two",
    ),
    // Numbers for no road.
    (
        ",A,B,C\nA,0,0,2\nB,0,0,4\nC,2,4,0\n",
        6.0,
        "from \"A\" to \"B\" costs 0, like 1 more",
    ),
    (
        "0 5 5 5\n5 0 -1 5\n5 5 0 5\n5 5 5 0\n",
        14.0,
        "from city 2 to city 3 (counted from 1) costs -1,",
    ),
    ("from,to,km\nA,B,5\nB,A,-999\n", -994.0, "costs -999"),
    (
        ",A,B,C\nA,0,0,0\nB,1,0,0\nC,2,4,0\n",
        7.0,
        "both directions",
    ),
    (",A,B,C\nA,0,0,2\nB,0,0,2\nC,2,2,0\n", 4.0, ""),
    (",A,B,C\nA,0,-1,0\nB,-2,0,4\nC,2,4,0\n", 5.0, ""),
];

#[test]
fn each_form_has_its_plain_reading() {
    for (file, length, warning) in FORMS {
        let cities = Instance::parse(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        let said = String::from_iter(cities.warnings().map(ToString::to_string));
        assert_eq!(
            cities.length(&Vec::from_iter(0..cities.cities())),
            Ok(length),
            "{file:?}"
        );
        assert!(
            said.contains(warning) && said.is_empty() == warning.is_empty(),
            "{file:?}: {said}"
        );
    }
}

#[test]
fn numbered_places_keep_their_numbers_as_names() {
    let cities = Instance::parse("Round\n0,101,102,103\n101,0,5,7\n102,6,0,3\n103,8,4,0").unwrap();
    assert_eq!(names(&cities), ["101", "102", "103"]);
    assert_eq!(costs(&cities), [0, 5, 7, 6, 0, 3, 8, 4, 0].map(f64::from));
}

#[test]
fn what_cannot_be_read_is_refused_with_its_line_and_cause() {
    for (file, expected) in [
        (
            "from_lat,from_lon,to_lat,to_lon\n1,2,3,4",
            "line 1: the columns [\"from_lat\", \"to_lat\"]",
        ),
        (
            "lat,lon\n1,2\n\n\n151.2,-33.9",
            "line 5: the latitude 151.2",
        ),
        ("lat,lon\n48°51',2", "line 2: column 1 has \"48°51'\""),
        ("x,y\n1,2\n3,", "line 3: column 2 has \"\""),
        ("x,y\n1,2\n3,5,4,5", "line 3: the row has 4 cells"),
        ("x;y\n1,5;2\n2.5;3", "line 3: column 1 has \"2.5\""),
        (
            "n,x,y\nA,1,2\n\"B,3,4\nC,5,6",
            "line 3: the row has no coordinates, and runs",
        ),
        ("3\n0 0\n1 1", "line 1: this line announces 3 cities, but 2"),
        ("1.5 2 3\n4 5 6", "line 1: the row has 3 numbers"),
        (
            ",A,B,C\nA,0,1,2\nB,1,0,?\nC,2,4,0",
            "line 3: column 4 has \"?\"",
        ),
        (
            ",A,B,C\nA,0,1,2\nB,1,0,4\nD,2,4,0",
            "line 4: the row \"D\" has no column",
        ),
        (
            "?,3.5,4,2\n3.5,0,4,6\n4,4,0,5\n2,6,5,0",
            "line 1: the row has 3 numbers",
        ),
        (
            "from,to\nA,B\nB,C",
            "line 1: this is a list of roads, but no column",
        ),
        (
            "from,to,km\nA,B,1\nB,,2",
            "line 3: column 2 has \"\", but needs the name",
        ),
        ("from,to,km\nA,B,1\nB,C,far", "line 3: column 3 has \"far\""),
        ("from,to,km\nA,B,1\nB,C,2,5", "line 3: the row has 4 cells"),
        ("1,2,5\n1,3,4\n2,3,7", "line 1: the row has 3 numbers"),
        ("PK\u{3}\u{4}", "line 1: the file is a workbook"),
    ] {
        let error = Instance::parse(file).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{file:?}: {error}");
    }
}

#[test]
fn a_table_beyond_the_limits_is_refused_before_it_is_read() {
    let titles = String::from_iter((0..20_001).map(|city| format!(",c{city}")));
    let wide = format!("{titles}\nc0{0}\nc1{0}\n", ",1".repeat(20_001));
    let roads = String::from_iter((0..20_001).map(|city| format!("{city},{},1\n", city + 1)));
    for (file, cause) in [
        (format!("from,to,km\n{roads}"), "more than 20000 places"),
        (wide, "at most 20000"),
        ("1 1\n".repeat(10_000_200), "more than 10000000"),
    ] {
        let mut error = String::new();
        let heap =
            allocation_counter::measure(|| error = Instance::parse(&file).unwrap_err().to_string());
        assert!(
            error.contains(cause) && heap.bytes_max < 10_000_000,
            "{error}"
        );
    }
}
