//! What stands behind dispmanx's handles, and the scene that they add up to. A process has one screen.

use crate::support::lock;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard};
use vg_api::geom::memory::{OutOfMemory, probe, reserve, room_for};
use vg_display::{Alpha, Bitmap, Content, Crop, Display, Frame, Layer, Orientation, Rect, Scene, Ticket};

pub(crate) type Handle = u32;

/// Why a dispmanx call failed. The call can only say that it did, so this goes to standard error.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// What kind of thing the handle should have named.
    Handle(&'static str),
    Argument(&'static str),
    Display(vg_display::Error),
}

pub(crate) type Result<T = ()> = std::result::Result<T, Refusal>;

impl From<vg_display::Error> for Refusal {
    fn from(error: vg_display::Error) -> Self {
        Self::Display(error)
    }
}

impl From<OutOfMemory> for Refusal {
    fn from(_: OutOfMemory) -> Self {
        Self::Display(vg_display::Error::OutOfMemory)
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Handle(kind) => write!(f, "dispmanx: the handle names no {kind}"),
            Self::Argument(cause) => write!(f, "dispmanx: {cause}"),
            Self::Display(error) => error.fmt(f),
        }
    }
}

pub(crate) struct Resource {
    pub(crate) bitmap: Bitmap,
    /// The palette as it was written. Empty until then.
    pub(crate) palette: Vec<u8>,
}

/// How an element mixes with what lies behind it. This is fixed when it is added.
#[derive(Clone, Copy)]
pub(crate) struct Blending {
    pub(crate) alpha: Alpha,
    pub(crate) heeds_opacity: bool,
    pub(crate) discards_lower_layers: bool,
}

/// One thing that an update does to an element.
pub(crate) enum Edit {
    Add,
    Remove,
    Source(Option<Bitmap>),
    Layer(i32),
    Opacity(u8),
    Destination(Rect),
    Crop(Crop),
    Orientation(Orientation),
}

#[derive(Default)]
pub(crate) struct Update {
    edits: Vec<(Handle, Edit)>,
    pub(crate) background: Option<[u8; 3]>,
}

/// An element exists from `vc_dispmanx_element_add`, so that a surface can be made of it, but shows only once that
/// update is submitted.
struct Element {
    blending: Blending,
    /// Of two elements in one layer, the younger is in front. `None` until it shows.
    birth: Option<u64>,
    content: Option<Content>,
    /// Whether that came from a swap, and not from a resource.
    is_swapped: bool,
    layer: i32,
    opacity: u8,
    destination: Rect,
    crop: Crop,
    orientation: Orientation,
}

pub(crate) struct Host {
    /// Whether the program has said that it is one for the Raspberry Pi.
    pub(crate) is_initialised: bool,
    screen: Option<Arc<Display>>,
    /// The process that opened it.
    process: u32,
    pub(crate) displays: BTreeSet<Handle>,
    pub(crate) resources: BTreeMap<Handle, Resource>,
    updates: BTreeMap<Handle, Update>,
    elements: BTreeMap<Handle, Element>,
    background: Option<[u8; 3]>,
    last_handle: Handle,
    births: u64,
}

pub(crate) static HOST: Mutex<Host> = Mutex::new(Host {
    is_initialised: false,
    screen: None,
    process: 0,
    displays: BTreeSet::new(),
    resources: BTreeMap::new(),
    updates: BTreeMap::new(),
    elements: BTreeMap::new(),
    background: None,
    // Far from small numbers, so that stray memory is not taken for an element's handle.
    last_handle: 0x5a00_0000,
    births: 0,
});

pub(crate) fn host() -> MutexGuard<'static, Host> {
    lock(&HOST)
}

impl Host {
    /// The screen, which is opened when it is first needed.
    pub(crate) fn screen(&mut self) -> Result<Arc<Display>> {
        match &self.screen {
            Some(screen) => Ok(screen.clone()),
            None => {
                self.process = std::process::id();
                Ok(self.screen.insert(Arc::new(Display::from_env()?)).clone())
            }
        }
    }

    /// The screen, for a call that names it by an open display.
    pub(crate) fn screen_of(&mut self, display: Handle) -> Result<Arc<Display>> {
        if self.displays.contains(&display) { self.screen() } else { Err(Refusal::Handle("open display")) }
    }

    pub(crate) fn open_screen(&self) -> Option<Arc<Display>> {
        self.screen.clone()
    }

    /// Whether this is the child of a process that had opened the screen.
    fn is_forked(&self) -> bool {
        self.screen.is_some() && self.process != std::process::id()
    }

    /// Gives up the screen if nothing uses it.
    pub(crate) fn take_unused_screen(&mut self) -> Option<Arc<Display>> {
        self.screen.take_if(|_| self.displays.is_empty() && self.elements.is_empty())
    }

    /// An update in every frame uses up 2³² numbers in two years, so those that are taken are skipped.
    pub(crate) fn new_handle(&mut self) -> Result<Handle> {
        // For the nodes of the map that it goes into, and the boxes of what it names.
        probe(16 << 10)?;
        loop {
            self.last_handle = self.last_handle.checked_add(1).unwrap_or(1);
            let handle = &self.last_handle;
            let is_taken = self.displays.contains(handle)
                || self.resources.contains_key(handle)
                || self.updates.contains_key(handle)
                || self.elements.contains_key(handle);
            if !is_taken {
                return Ok(*handle);
            }
        }
    }

    pub(crate) fn resource(&mut self, resource: Handle) -> Result<&mut Resource> {
        // The parent's presenter may have been reading the bitmap, which would then be locked for good.
        if self.is_forked() {
            return Err(vg_display::Error::Forked.into());
        }
        self.resources.get_mut(&resource).ok_or(Refusal::Handle("resource"))
    }

    pub(crate) fn start_update(&mut self) -> Result<Handle> {
        let handle = self.new_handle()?;
        self.updates.insert(handle, Update::default());
        Ok(handle)
    }

    pub(crate) fn update(&mut self, update: Handle) -> Result<&mut Update> {
        self.updates.get_mut(&update).ok_or(Refusal::Handle("update that is open"))
    }

    /// Makes an element, which `update` will add with `edits`.
    pub(crate) fn add(
        &mut self,
        update: Handle,
        blending: Blending,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Result<Handle> {
        let handle = self.new_handle()?;
        self.update(update)?.push(handle, edits.into_iter().chain([Edit::Add]))?;
        let element = Element {
            blending,
            birth: None,
            content: None,
            is_swapped: false,
            layer: 0,
            opacity: u8::MAX,
            destination: Rect::default(),
            crop: Crop::ALL,
            orientation: Orientation::default(),
        };
        self.elements.insert(handle, element);
        Ok(handle)
    }

    pub(crate) fn edit(&mut self, update: Handle, element: Handle, edits: impl IntoIterator<Item = Edit>) -> Result {
        self.blending(element)?;
        self.update(update)?.push(element, edits)
    }

    pub(crate) fn blending(&self, element: Handle) -> Result<Blending> {
        self.elements.get(&element).map(|element| element.blending).ok_or(Refusal::Handle("element"))
    }

    pub(crate) fn has_elements(&self) -> bool {
        !self.elements.is_empty()
    }

    /// Makes all of an update's changes, and has them shown together.
    pub(crate) fn submit(&mut self, update: Handle) -> Result<Ticket> {
        let update = self.updates.remove(&update).ok_or(Refusal::Handle("update that is open"))?;
        self.background = update.background.or(self.background);
        for (handle, edit) in update.edits {
            // Another update may have removed it meanwhile.
            let Some(element) = self.elements.get_mut(&handle) else { continue };
            match edit {
                Edit::Add => {
                    self.births += 1;
                    element.birth = Some(self.births);
                }
                Edit::Remove => drop(self.elements.remove(&handle)),
                Edit::Source(bitmap) => {
                    element.content = bitmap.map(|bitmap| Content::bitmap(bitmap, element.blending.alpha));
                    element.is_swapped = false;
                }
                Edit::Layer(layer) => element.layer = layer,
                Edit::Opacity(opacity) => element.opacity = opacity,
                Edit::Destination(destination) => element.destination = destination,
                Edit::Crop(crop) => element.crop = crop,
                Edit::Orientation(orientation) => element.orientation = orientation,
            }
        }
        self.show()
    }

    /// Has an element show a surface's frame, which needs no update.
    pub(crate) fn swap(&mut self, element: Handle, frame: Frame) -> Result<Ticket> {
        let element = self.elements.get_mut(&element).ok_or(Refusal::Handle("element"))?;
        element.content = Some(frame.into());
        element.is_swapped = true;
        self.show()
    }

    /// Takes a surface's last frame away, if the element is still there and still shows it.
    pub(crate) fn withdraw_frame(&mut self, element: Handle) -> Result {
        if let Some(element) = self.elements.get_mut(&element).filter(|element| element.is_swapped) {
            element.content = None;
            self.show()?;
        }
        Ok(())
    }

    /// The hardware read resources as it went, so a change to one that is on the screen needs no update.
    pub(crate) fn show_if_visible(&mut self, bitmap: &Bitmap) -> Result {
        let mut contents = self.elements.values().filter_map(|element| element.content.as_ref());
        if contents.any(|content| content.holds(bitmap)) {
            self.show()?;
        }
        Ok(())
    }

    fn show(&mut self) -> Result<Ticket> {
        let screen = self.screen()?;
        Ok(screen.show(self.scene(&screen)?)?)
    }

    pub(crate) fn scene(&self, screen: &Display) -> Result<Scene> {
        let mut elements = room_for(self.elements.len())?;
        elements.extend(self.elements.values().filter(|element| element.birth.is_some()));
        elements.sort_unstable_by_key(|element| (element.layer, element.birth));
        let lowest = elements.iter().rposition(|element| element.blending.discards_lower_layers).unwrap_or(0);
        let mut scene = Scene::default();
        scene.background = self.background;
        scene.layers = room_for(elements.len())?;
        scene.layers.extend(elements[lowest..].iter().filter_map(|element| element.layer(screen)));
        Ok(scene)
    }
}

impl Update {
    fn push(&mut self, element: Handle, edits: impl IntoIterator<Item = Edit>) -> Result {
        let edits = edits.into_iter();
        let most = edits.size_hint().1.unwrap_or(0);
        reserve(&mut self.edits, most)?;
        self.edits.extend(edits.map(|edit| (element, edit)));
        Ok(())
    }
}

impl Element {
    fn layer(&self, screen: &Display) -> Option<Layer> {
        // A side of no length is as long as the screen's.
        let mut destination = self.destination;
        if destination.width == 0 {
            destination.width = screen.mode().width;
        }
        if destination.height == 0 {
            destination.height = screen.mode().height;
        }
        let mut layer = Layer::new(self.content.clone()?, destination);
        layer.crop = self.crop;
        layer.orientation = self.orientation;
        if self.blending.heeds_opacity {
            layer.opacity = self.opacity;
        }
        Some(layer)
    }
}
