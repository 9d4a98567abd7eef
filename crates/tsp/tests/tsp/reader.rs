use anneal::Stream;
use proptest::prelude::*;
use tsp::{Fault, Instance, Metric};

use crate::support::seeded;

const POINTS: &str = "NAME: three\nCOMMENT: Grötschel\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n\
                      NODE_COORD_SECTION\n1 0 0\n3 3e0 -4.0\n2 +3 0\nEOF\n";
const MATRIX: &str = "TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n\
                      EDGE_WEIGHT_SECTION\ninf 1\n2 9999\n";
const TOUR: &str = "TYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n3 1\n2\n-1\nEOF\n";

#[test]
fn the_same_file_is_read_however_it_was_saved() {
    let expected = Instance::parse(POINTS).unwrap();
    assert_eq!(
        (
            expected.name(),
            expected.length(&[0, 1, 2]),
            expected.position(2)
        ),
        ("three", Ok(12.0), Some([3.0, -4.0]))
    );
    let marked = format!("\u{feff}{POINTS}");
    let mut files = vec![POINTS.chars().map(|letter| letter as u8).collect()];
    for text in [POINTS, &marked] {
        files.extend(
            [u16::to_le_bytes, u16::to_be_bytes]
                .map(|bytes| text.encode_utf16().flat_map(bytes).collect()),
        );
    }
    let edits = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (" ", "\t"),
        ("\n", " \n\n  "),
        (": ", " : "),
        (": ", ":"),
        ("EOF\n", ""),
        ("SECTION", "SECTION:"),
    ];
    files.extend(edits.map(|(old, new)| POINTS.replace(old, new).into_bytes()));
    files.extend([POINTS.to_lowercase(), marked].map(String::into_bytes));
    for file in files {
        assert_eq!(Instance::parse(&file).unwrap(), expected);
    }
}

#[test]
fn faults_give_their_line_and_cause() {
    for (file, old, new, line, cause) in [
        (POINTS, "2 +3 0\nEOF\n", "", 8, "ends after 2 of 3 cities"),
        (POINTS, "2 +3 0", "2 +3", 9, "city 2 has 1 coordinates"),
        (POINTS, "2 +3 0", "2 3 0 1", 9, "city 2 has 3 coordinates"),
        (POINTS, "2 +3", "3 +3", 9, "city 3 comes twice"),
        (POINTS, "1 0 0", "0 0 0", 8, "no city 3"),
        (POINTS, "2 +3", "0 +3", 9, "no city 0"),
        (POINTS, "-4.0", "-4,0", 8, "decimal point"),
        (POINTS, "-4.0", "nan", 8, "NaN is not within"),
        (POINTS, "EOF", "4 1 1", 10, "more than the 3 cities"),
        (
            POINTS,
            "EOF",
            "FIXED_EDGES_SECTION\n1 4",
            10,
            "names city 4",
        ),
        (POINTS, "EOF", "FIXED_EDGES_SECTION\n2 2", 10, "2 to city 2"),
        (MATRIX, "inf 1", "0 -inf", 6, "-inf is not within"),
        (POINTS, "EOF", "DIMENSION: 4", 10, "DIMENSION comes twice"),
        (POINTS, "DIMENSION: 3\n", "", 5, "needs DIMENSION"),
        (
            POINTS,
            ": 3",
            ": 99999999999999999999999",
            4,
            "1 to 10000000",
        ),
        (POINTS, ": 3", ": 0", 4, "1 to 10000000"),
        (
            POINTS,
            "EOF",
            "NODE_COORD_TYPE: THREED_COORDS",
            10,
            "contradicts",
        ),
        (POINTS, POINTS, "", 1, "found no cities"),
        (POINTS, POINTS, TOUR, 1, "holds a tour"),
        (MATRIX, ": 2", ": 20001", 4, "at most 20000"),
        (MATRIX, " 9999", "", 7, "ends after 3 of 4 costs"),
        (MATRIX, "9999", "9999 5", 7, "more than the 4 costs"),
        (MATRIX, "ATSP", "TSP", 5, "cities 1 and 2 differ"),
        (MATRIX, "EXPLICIT", "GEO", 4, "not EXPLICIT"),
    ] {
        let error = Instance::parse(file.replace(old, new)).unwrap_err();
        assert!(
            error.line() == Some(line) && error.to_string().contains(cause),
            "{new:?}: {error}"
        );
    }
}

#[test]
fn unsupported_features_are_refused_by_name() {
    for (old, new, name) in [
        ("EOF", "DEPOT_SECTION\n1\n-1", "DEPOT_SECTION"),
        ("EOF", "SALESMEN: 5", "SALESMEN"),
        ("TSP", "CVRP", "CVRP"),
        ("EUC_2D", "XRAY1", "XRAY1"),
    ] {
        let error = Instance::parse(POINTS.replace(old, new)).unwrap_err();
        assert!(
            matches!(error.fault(), Fault::Unsupported(feature) if feature.contains(name)),
            "{error}"
        );
    }
}

#[test]
fn a_false_dimension_reserves_next_to_nothing() {
    for file in [
        POINTS.replace(": 3", ": 4000000000"),
        MATRIX.replace(": 2", ": 20000"),
    ] {
        let heap = allocation_counter::measure(|| assert!(Instance::parse(&file).is_err()));
        assert!(heap.bytes_max < 10_000);
    }
}

#[test]
fn tours_are_checked_and_survive_a_round_trip() {
    let (cities, folder) = (
        Instance::parse(POINTS).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let path = folder.path().join("three.tour");
    assert!(
        cities
            .read_tour(&path)
            .unwrap_err()
            .to_string()
            .contains("three.tour")
    );
    cities
        .write_tour(&path, &cities.parse_tour(TOUR).unwrap())
        .unwrap();
    assert!(cities.write_tour(&path, &[0, 0, 1]).is_err());
    assert_eq!(cities.read_tour(&path).unwrap(), [2, 0, 1]);
    for (old, new, cause) in [
        (": 3", ": 4", "line 2: DIMENSION is 4"),
        ("2\n-1", "-1", "line 5: TOUR_SECTION ends after 2 of 3"),
        ("3 1", "3 3", "line 4: city 3 comes twice"),
        ("EOF", "1 2 3 -1", "line 7: a second tour"),
    ] {
        let error = cities
            .parse_tour(TOUR.replace(old, new))
            .unwrap_err()
            .to_string();
        assert!(error.starts_with(cause), "{error}");
    }
}

fn costs(instance: &Instance) -> Vec<Option<f64>> {
    let n = instance.cities();
    (0..n * n)
        .map(|cell| instance.cost(cell / n, cell % n))
        .collect()
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn every_layout_gives_back_its_matrix(seed: u64, n in 1..7usize, upper: bool, diagonal: bool, by_row: bool) {
        let mut rng = Stream::new(seed);
        let entries: Vec<f64> = (0..n * n).map(|_| rng.uniform() - 0.5).collect();
        let cost = |a: usize, b: usize| entries[a.min(b) * n + a.max(b)];
        let layout = [if upper { "UPPER" } else { "LOWER" }, if diagonal { "_DIAG" } else { "" }, if by_row { "_ROW" } else { "_COL" }].concat();
        let mut file = format!("DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n");
        for (row, column) in (0..n * n).map(|i| if by_row { (i / n, i % n) } else { (i % n, i / n) }) {
            if if row == column { diagonal } else { upper == (row < column) } {
                file += &format!("{:e}{}", cost(row, column), [" ", "\n", "\t\r\n"][rng.index(3)]);
            }
        }
        prop_assert_eq!(Instance::parse(file).unwrap(), Instance::from_fn(n, cost).unwrap());
    }

    #[test]
    fn points_come_back_in_any_order(points in prop::collection::vec([-1e6..1e6f64, -1e6..1e6, -1e6..1e6], 1..8), kind in 0..3usize) {
        let (name, metric) = [("EUC", Metric::Rounded), ("MAN", Metric::Manhattan), ("MAX", Metric::Maximum)][kind];
        let rows: String = points.iter().enumerate().rev().map(|(i, [x, y, z])| format!("{:03} {x} {y:e} {z}\n", i + 1)).collect();
        let file = format!("DIMENSION: {}\nEDGE_WEIGHT_TYPE: {name}_3D\nNODE_COORD_SECTION\n{rows}", points.len());
        prop_assert_eq!(costs(&Instance::parse(file).unwrap()), costs(&Instance::from_points_with(&points, metric).unwrap()));
    }

    #[test]
    fn a_mangled_file_is_solvable_or_refused_with_a_line(file in 0..3usize, at: usize, cut in 0..12usize, noise in prop::collection::vec(prop_oneof![any::<u8>(), 0x2b..0x3bu8], 0..4)) {
        let mut bytes = [POINTS, MATRIX, TOUR][file].as_bytes().to_vec();
        let at = at % bytes.len();
        bytes.splice(at..(at + cut).min(bytes.len()), noise);
        match Instance::parse(&bytes) {
            Ok(instance) => prop_assert!(tsp::solve(&instance).max_evals(20).run().is_ok()),
            Err(error) => prop_assert!(error.line().is_some()),
        }
        let cities = Instance::parse(POINTS).unwrap();
        prop_assert!(cities.parse_tour(&bytes).map_or_else(|error| error.line().is_some(), |tour| cities.length(&tour).is_ok()));
    }
}
