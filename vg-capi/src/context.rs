//! An OpenVG context (chapter 4 of the specification).

use crate::fault::Fault;
use crate::objects::Group;
use crate::settings::Settings;
use crate::support::lock;
use vg_api::geom::Command;

pub(crate) struct Context {
    /// The objects, which it may share with other contexts.
    pub(crate) group: Group,
    pub(crate) settings: Settings,
    /// The oldest error that has not been asked for.
    pub(crate) error: Option<Fault>,
    /// Scratch for decoding path data.
    pub(crate) commands: Vec<Command>,
}

impl Context {
    pub(crate) fn new(group: Group) -> Self {
        Self { group, settings: Settings::default(), error: None, commands: Vec::new() }
    }

    /// Keeps `fault` for `vgGetError`, unless an older error is waiting (section 4.1).
    #[inline]
    pub(crate) fn record_error(&mut self, fault: Fault) {
        self.error.get_or_insert(fault);
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        let mut objects = lock(&self.group);
        for paint in self.settings.paints {
            objects.release_paint(paint);
        }
    }
}
