//! Tests the library as C programs meet it.

mod headers;
mod programs;

use libtest_mimic::{Arguments, Trial};

fn main() {
    let mut trials = vec![
        Trial::test("headers_are_current", headers::are_current),
        Trial::test("every_function_has_an_address", headers::every_function_has_an_address),
    ];
    if cfg!(target_os = "linux") {
        trials.extend(programs::trials());
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
