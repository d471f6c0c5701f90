//! Finds a monitor, and the CRTC and planes that feed it.

use super::card::{Card, Object};
use super::plane::Plane;
use drm::control::{Device, Mode, ModeTypeFlags, PlaneType, ResourceHandles, connector, crtc};
use std::io;

pub(super) struct Output {
    pub(super) connector: Object,
    pub(super) crtc: Object,
    /// The CRTC's place in the device's list, by which vertical blanks are asked for.
    pub(super) pipe: u32,
    pub(super) mode: Mode,
    /// Whether it was showing something, such as the console.
    pub(super) was_lit: bool,
    pub(super) primary: Plane,
    /// The free planes that lie over the primary one, from the back.
    pub(super) overlays: Vec<Plane>,
}

fn missing(what: &str) -> io::Error {
    io::Error::other(format!("no {what}"))
}

impl Output {
    /// The first monitor that is in use, with the mode that it has; or else the first, with the mode that it prefers.
    pub(super) fn find(card: &Card) -> io::Result<Self> {
        let resources = card.resource_handles()?;
        let connectors = resources.connectors().iter().filter_map(|&handle| card.get_connector(handle, true).ok());
        // A composite video output cannot tell whether anything is plugged in.
        let usable =
            connectors.filter(|info| info.state() != connector::State::Disconnected && !info.modes().is_empty());
        let rank =
            |info: &connector::Info| (info.current_encoder().is_none(), info.state() != connector::State::Connected);
        let connector = usable.min_by_key(rank).ok_or(missing("monitor"))?;

        let current = connector.current_encoder().and_then(|encoder| card.get_encoder(encoder).ok()?.crtc());
        let handle = current.or_else(|| possible_crtc(card, &resources, &connector)).ok_or(missing("CRTC"))?;
        let current_mode = current.and_then(|crtc| card.get_crtc(crtc).ok()?.mode());
        let preferred = connector.modes().iter().find(|mode| mode.mode_type().contains(ModeTypeFlags::PREFERRED));
        let mode = current_mode.unwrap_or(*preferred.unwrap_or(&connector.modes()[0]));

        let crtc = Object::read(card, handle)?;
        let (primary, overlays) = planes(card, &resources, handle)?;
        Ok(Self {
            connector: Object::read(card, connector.handle())?,
            pipe: resources.crtcs().iter().position(|&other| other == handle).unwrap_or(0) as u32,
            was_lit: current_mode.is_some() && crtc.found("ACTIVE") == Some(1) && primary.was_lit(),
            crtc,
            mode,
            primary,
            overlays,
        })
    }
}

fn possible_crtc(card: &Card, resources: &ResourceHandles, connector: &connector::Info) -> Option<crtc::Handle> {
    let encoders = connector.encoders().iter().filter_map(|&encoder| card.get_encoder(encoder).ok());
    encoders.flat_map(|encoder| resources.filter_crtcs(encoder.possible_crtcs())).next()
}

/// The primary plane of a CRTC, and its overlays.
fn planes(card: &Card, resources: &ResourceHandles, crtc: crtc::Handle) -> io::Result<(Plane, Vec<Plane>)> {
    let mut primaries = Vec::new();
    let mut overlays = Vec::new();
    for handle in card.plane_handles()? {
        let info = card.get_plane(handle)?;
        let serves_another = info.crtc().is_some_and(|own| own != crtc);
        if serves_another || !resources.filter_crtcs(info.possible_crtcs()).contains(&crtc) {
            continue;
        }
        let plane = Plane(Object::read(card, handle)?);
        let kind = plane.0.found("type");
        if kind == Some(PlaneType::Primary as u64) {
            primaries.push(plane);
        } else if kind == Some(PlaneType::Overlay as u64) && !plane.was_lit() {
            overlays.push(plane);
        }
    }
    let primary = primaries.into_iter().min_by_key(|plane| !plane.was_lit()).ok_or(missing("primary plane"))?;
    // Planes of equal depth lie in the order of their numbers.
    overlays.retain(|plane| plane.0.found("zpos") >= primary.0.found("zpos"));
    overlays.sort_by_key(|plane| (plane.0.found("zpos"), plane.0.id));
    Ok((primary, overlays))
}
