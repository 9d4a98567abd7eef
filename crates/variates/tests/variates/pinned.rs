//! Output that no release may change. The `no_std` proof compiles this file too.

use prng::Mt19937;
use variates::{
    BoxMuller, Cauchy, Discrete, Distribution, Gamma, IsotropicTsallis, Law, MimickingT,
    MultivariateCauchy, Normal, Rejection, Tsallis, UnitSphere,
};

/// A hash to which every bit of every value matters.
pub(crate) fn digest(values: impl IntoIterator<Item = f64>) -> u64 {
    let absorb = |hash: u64, value: f64| {
        (hash.rotate_left(23) ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    values.into_iter().fold(0, absorb)
}

/// Long, odd and short fills in both precisions.
fn fills(law: impl Law) -> u64 {
    let (mut rng, mut double, mut single) = (Mt19937::new(1), [0f64; 3010], [0f32; 37]);
    double
        .chunks_mut(1001)
        .for_each(|chunk| law.fill_as(&mut rng, chunk));
    law.fill_as(&mut rng, &mut single);
    digest(double.into_iter().chain(single.map(f64::from)))
}

fn both(law: impl Law + Distribution<f64> + Copy) -> u64 {
    fills(law) ^ digest(law.sample_iter(Mt19937::new(2)).take(1000))
}

/// Calls `compare` with the name, the digest and the pinned digest of each case.
pub(crate) fn check(compare: &mut dyn FnMut(&str, u64, u64)) {
    let tsallis = |q, temperature| Tsallis::new(q, temperature).unwrap();
    compare("tsallis 1", both(tsallis(1.0, 2.0)), 0x9a38a88ecf6586c7);
    compare("tsallis 2.3", both(tsallis(2.3, 1.0)), 0x796162fead34d03a);
    compare("tsallis 2.99", both(tsallis(2.99, 3.0)), 0x436a44e4de65a47b);
    compare(
        "normal",
        both(BoxMuller::new(1.0, 2.0).unwrap()),
        0xbf77f74395e2c244,
    );
    compare(
        "ziggurat",
        both(Normal::new(1.0, 2.0).unwrap()),
        0x615de1ee3a5fbd76,
    );
    compare(
        "cauchy",
        both(Cauchy::new(1.0, 2.0).unwrap()),
        0x5994c24e559bdab8,
    );
    compare(
        "gamma 0.3",
        both(Gamma::new(0.3, 2.0).unwrap()),
        0x39a95879c5153a36,
    );
    compare(
        "gamma 2.5",
        both(Gamma::new(2.5, 2.0).unwrap()),
        0x126b7ce85aa4d4ef,
    );
    let mimicking = MimickingT::new(2.62, 3.0).unwrap();
    compare("mimicking t", both(mimicking), 0xb84bb18de2e20527);
    let isotropic = IsotropicTsallis::new(2.3, 3.0).unwrap();
    compare("isotropic", fills(isotropic), 0x900d68d99f54622e);
    let multivariate = MultivariateCauchy::new(3.0).unwrap();
    compare("multivariate", fills(multivariate), 0xe1fa0c063c2eecd6);
    compare("sphere", fills(UnitSphere), 0xba3b70e1f96e289d);

    let mut rng = Mt19937::new(3);
    let discrete = Discrete::new([1.0, 0.0, 2.5, 0.1]).unwrap();
    let indices = (0..1000).map(|_| discrete.sample(&mut rng) as f64);
    compare("discrete", digest(indices), 0x44e7805a0ea86c3b);

    let (target, proposal) = (tsallis(1.0, 1.0), tsallis(2.0, 1.0));
    let mut law = Rejection::new(|&x| target.pdf(x), proposal, |&x| proposal.pdf(x), 2.0).unwrap();
    let accepted = (0..1000).map(|_| law.sample(&mut rng).unwrap());
    compare("rejection", digest(accepted), 0x967cc5be6dfdeaf2);
}
