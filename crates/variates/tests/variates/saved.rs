use serde_json::{from_str, to_string};
use variates::{BoxMuller, Cauchy, Discrete, Gamma, MultivariateCauchy, Tsallis};

#[test]
fn laws_round_trip() {
    let tsallis = Tsallis::new(2.3, 0.7).unwrap();
    let laws = (
        (tsallis, tsallis.isotropic(), tsallis.mimicking_t()),
        (
            BoxMuller::new(1.0, 2.0).unwrap(),
            Cauchy::new(1.0, 2.0).unwrap(),
        ),
        (
            Gamma::new(0.3, 2.0).unwrap(),
            MultivariateCauchy::new(0.1).unwrap(),
        ),
        Discrete::new(vec![0.0, 1.0, 2.0]).unwrap(),
    );
    assert_eq!(
        Some(laws.clone()),
        from_str(&to_string(&laws).unwrap()).ok()
    );
}

#[test]
fn invalid_laws_are_refused() {
    let error = from_str::<Tsallis>(r#"{"q": 3.0, "temperature": 1.0}"#).unwrap_err();
    assert!(error.to_string().starts_with("q is 3.0"));
    for table in ["[]", "[0.5]", "[0.7, 0.2, 1.0]", "[-0.1, 1.0]"] {
        assert!(from_str::<Discrete<Vec<f64>>>(table).is_err(), "{table}");
    }
}
