//! The small files in `tests/cases`, each of a kind that people have.

use tsp::{Instance, Metric};

fn read(file: &str) -> Instance {
    Instance::read(format!("../tsp/tests/cases/{file}")).unwrap()
}

fn shortest(cities: &Instance) -> f64 {
    tsp::solve(cities).seed(1).run().unwrap().value
}

#[test]
fn each_file_gives_its_length_and_its_warning() {
    for (file, length, warning) in [
        ("after_eof.tsp", 140.0, "follows EOF"),
        ("bare_rows.txt", 140.0, ""),
        ("capacity.tsp", 140.0, "CAPACITY"),
        ("count_then_rows.txt", 140.0, ""),
        ("extra_keyword.tsp", 140.0, "BEST_KNOWN"),
        ("zero_based.tsp", 140.0, ""),
        ("fixed_edges.tsp", 160.0, ""),
        ("geom.tsp", 3_567_085.0, ""),
        ("inf_leg.tsp", 5.0, ""),
        ("matrix.csv", 5.0, ""),
        ("town_latlon.csv", 35.22, "read as latitude and longitude"),
        (
            "two_latlon.csv",
            2.0 * 2.224,
            "read as latitude and longitude",
        ),
        ("unit_square.tsp", 0.0, "Metric::Euclidean"),
        // These three lengths are LKH's.
        ("roads30.tsp", 4941.0, ""),
        ("roads60_1e20.tsp", 5976.0, ""),
        ("roads60_oneway.atsp", 6487.0, ""),
    ] {
        let cities = read(file);
        let (found, said) = (
            shortest(&cities),
            String::from_iter(cities.warnings().map(ToString::to_string)),
        );
        assert!((found - length).abs() < 0.005, "{file}: {found}");
        assert!(
            said.contains(warning) && said.is_empty() == warning.is_empty(),
            "{file}: {said}"
        );
    }
}

#[test]
fn exact_lengths_can_be_asked_for() {
    let exact = read("unit_square.tsp")
        .with_metric(Metric::Euclidean)
        .unwrap();
    assert!((shortest(&exact) - 3.2899).abs() < 5e-5 && exact.warnings().count() == 0);
    assert!(read("matrix.csv").with_metric(Metric::Euclidean).is_err());
}

#[test]
fn a_table_of_places_is_measured_like_geom() {
    let (places, geom) = (read("places.csv"), read("geom.tsp"));
    let best = tsp::solve(&places).seed(1).run().unwrap();
    assert_eq!(geom.length(&best.x), Ok(3_567_085.0));
    assert!((best.value / 6371.0088 * 6378.388 - 3567.085).abs() < 0.004);
    assert_eq!(
        (places.city_name(3), places.position(3)),
        (Some("Rome"), Some([12.4964, 41.9028]))
    );
}

#[test]
fn coordinates_that_do_not_suit_geo_are_named() {
    let first = |cities: Instance| cities.warnings().next().unwrap().to_string();
    assert!(first(read("geo_out_of_range.tsp")).contains("city 1 (counted from 1) is at 160.65"));
    let decimal = read("two_latlon.csv").with_metric(Metric::Geographic);
    assert!(first(decimal.unwrap()).contains("as minutes"));
}

#[test]
fn tours_are_read_as_other_programs_write_them() {
    let cities = read("rectangle.tsp");
    for file in ["concorde.sol", "closed.tour", "zero_based.tour"] {
        assert_eq!(
            cities
                .read_tour(format!("../tsp/tests/cases/{file}"))
                .unwrap(),
            [0, 1, 2, 3]
        );
    }
    for list in ["4\n1\n2\n3\n", "4 1 2 3 4", "3 0 1 2"] {
        assert_eq!(cities.parse_tour(list).unwrap(), [3, 0, 1, 2]);
    }
}
