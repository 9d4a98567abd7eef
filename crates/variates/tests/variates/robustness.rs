use std::convert::Infallible;

use variates::rand_core::{Rng, TryRng};
use variates::{
    BoxMuller, Cauchy, Discrete, Distribution, Gamma, Law, MultivariateCauchy, Normal, Tsallis,
    UnitSphere,
};

/// A generator stuck on one byte.
struct Stuck(u8);

impl TryRng for Stuck {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(u32::from_le_bytes([self.0; 4]))
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(u64::from_le_bytes([self.0; 8]))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill(self.0);
        Ok(())
    }
}

fn generators() -> [Box<dyn Rng>; 4] {
    [
        Box::new(Stuck(0)),
        Box::new(Stuck(0xff)),
        Box::new(Stuck(0x80)),
        Box::new(crate::stream(400)),
    ]
}

fn assert_finite(law: impl Law + Distribution<f64> + std::fmt::Debug) {
    for mut rng in generators() {
        assert!(
            (0..50).all(|_| law.sample(&mut *rng).is_finite()),
            "{law:?}"
        );
    }
    assert_fills_finite(law);
}

fn assert_fills_finite(law: impl Law + std::fmt::Debug) {
    for (mut rng, len) in [0, 1, 2, 19]
        .into_iter()
        .flat_map(|len| generators().map(|rng| (rng, len)))
    {
        let (mut double, mut single) = (vec![f64::NAN; len], vec![f32::NAN; len]);
        law.fill_as(&mut *rng, &mut double);
        law.fill_as(&mut *rng, &mut single);
        assert!(
            double.iter().all(|x| x.is_finite()) && single.iter().all(|x| x.is_finite()),
            "{law:?}"
        );
    }
}

const MAGNITUDES: [f64; 5] = [5e-324, 1e-9, 1.0, 1e9, f64::MAX];

#[test]
fn any_generator_and_any_parameters_give_finite_values() {
    for scale in MAGNITUDES {
        for q in [1.0, 1f64.next_up(), 2.0, 2.8, 2.99, 3f64.next_down()] {
            let law = Tsallis::new(q, scale).unwrap();
            assert_finite(law);
            assert_finite(law.mimicking_t());
            assert_fills_finite(law.isotropic());
            for x in MAGNITUDES {
                assert!(
                    (0.5..=1.0).contains(&law.cdf(x)) && law.pdf(x) >= 0.0,
                    "{law:?} {x:e}"
                );
                assert!(law.quantile(x.min(0.4999)).unwrap() <= 0.0, "{law:?} {x:e}");
            }
        }
        for other in MAGNITUDES {
            assert_finite(BoxMuller::new(-other, scale).unwrap());
            assert_finite(Normal::new(-other, scale).unwrap());
            assert_finite(Cauchy::new(other, scale).unwrap());
            assert_finite(Gamma::new(other, scale).unwrap());
            assert!(
                Gamma::new(other, scale)
                    .unwrap()
                    .sample_ln(&mut Stuck(0))
                    .is_finite()
            );
        }
        assert_fills_finite(MultivariateCauchy::new(scale).unwrap());
    }
    assert_fills_finite(UnitSphere);
}

#[test]
fn extreme_words_never_choose_a_zero_weight() {
    let law = Discrete::new([0.0, 0.1, 0.2, 0.0]).unwrap();
    assert_eq!([0, 0xff].map(|byte| law.sample(&mut Stuck(byte))), [1, 2]);
}

#[test]
fn bad_parameters_are_named() {
    for (error, start) in [
        (Tsallis::new(3.0, 1.0).err(), "`q` is 3.0"),
        (Tsallis::new(0.99, 1.0).err(), "`q` is 0.99"),
        (Tsallis::new(f64::NAN, 1.0).err(), "`q` is NaN"),
        (
            Tsallis::new(2.0, f64::INFINITY).err(),
            "`temperature` is inf",
        ),
        (
            Tsallis::new(2.0, 1.0).unwrap().quantile(1.5).err(),
            "`probability` is 1.5",
        ),
        (BoxMuller::new(f64::NAN, 1.0).err(), "`mean` is NaN"),
        (BoxMuller::new(0.0, -1.0).err(), "`std_dev` is -1.0"),
        (Normal::new(f64::INFINITY, 1.0).err(), "`mean` is inf"),
        (Normal::new(0.0, -1.0).err(), "`std_dev` is -1.0"),
        (Cauchy::new(0.0, 0.0).err(), "`scale` is 0.0"),
        (Gamma::new(0.0, 1.0).err(), "`shape` is 0.0"),
        (MultivariateCauchy::new(-1.0).err(), "`scale` is -1.0"),
    ] {
        assert!(error.unwrap().to_string().starts_with(start), "{error:?}");
    }
}
