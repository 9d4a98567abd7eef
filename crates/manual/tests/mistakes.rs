//! The compiler's message for each common mistake names the fix.
//! After a change of compiler, `TRYBUILD=overwrite` writes the messages anew.

#[test]
#[ignore = "slow"]
fn each_message_names_the_fix() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
