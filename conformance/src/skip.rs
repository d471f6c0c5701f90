//! Tests that need something installed.

use libtest_mimic::{Completion, Failed, Trial};

/// A test that needs the Debian `package`, which `is_installed` looks for when the test runs.
///
/// Without the package the test is reported as skipped, with the package's name. With `CI=true` that is a failure.
pub fn needs_package(
    name: impl Into<String>,
    package: &'static str,
    is_installed: impl FnOnce() -> bool + Send + 'static,
    test: impl FnOnce() -> Result<(), Failed> + Send + 'static,
) -> Trial {
    Trial::ignorable_test(name, move || {
        let reason = format!("needs the Debian package {package}");
        if is_installed() {
            test().map(|()| Completion::Completed)
        } else if std::env::var_os("CI").is_some_and(|value| value == "true") {
            Err(format!("{reason}, and CI=true forbids skipping").into())
        } else {
            Ok(Completion::ignored_with(format!("skipped: {reason}")))
        }
    })
}
