//! Looks over the XML before usvg does, which would follow references to any depth and drop some things unannounced.
//!
//! Children and references together make a graph, in which a few elements can stand for very many: ten groups that each
//! use the one before ten times are 10¹⁰ draws. A depth-first search that remembers each element's extent finds the
//! depth and size of the expanded tree without expanding it.

use crate::error::Result;
use crate::warnings::warn;
use crate::{Error, MAX_DRAWN_ELEMENTS, MAX_NESTING};
use data_url::DataUrl;
use simplecss::{AttributeOperator, PseudoClass, Rule, StyleSheet};
use std::{collections::HashMap, convert::Infallible};
use usvg::roxmltree::{Document, Node};

/// Elements that would show in a browser or an editor, and that usvg skips in silence.
const NOT_DRAWN: &[&str] = &[
    "animate",
    "animateColor",
    "animateMotion",
    "animateTransform",
    "flowRoot",
    "font",
    "foreignObject",
    "hatch",
    "meshgradient",
    "script",
    "set",
    "solidColor",
    "video",
];

/// An element with all that it holds and refers to.
#[derive(Clone, Copy, Default)]
struct Extent {
    depth: usize,
    elements: u64,
}

struct Survey<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    /// The style sheets' rules that refer to an element.
    rules: Vec<Rule<'a>>,
    /// By node. An element that is still being measured has an empty extent, which cuts cycles as usvg does.
    extents: HashMap<u32, Extent>,
}

pub(super) fn check(xml: &Document<'_>) -> Result {
    let root = xml.root_element().tag_name().name();
    if root != "svg" {
        return Err(Error::Malformed(format!("its root element is <{root}>")));
    }
    let mut by_id = HashMap::new();
    let mut sheet = StyleSheet::new();
    for node in xml.descendants().filter(Node::is_element) {
        if let Some(id) = node.attribute("id") {
            by_id.entry(id).or_insert(node);
        }
        if node.tag_name().name() == "style" {
            node.children().filter_map(|child| child.text()).for_each(|text| sheet.parse_more(text));
        }
        name_what_is_skipped(node);
    }
    let mut rules = sheet.rules;
    rules.retain(|rule| rule.declarations.iter().any(|declaration| urls(declaration.value).next().is_some()));
    Survey { by_id, rules, extents: HashMap::new() }.measure(xml.root_element(), 0).map(drop)
}

fn name_what_is_skipped(node: Node<'_, '_>) {
    let name = node.tag_name().name();
    let is_svg = matches!(node.tag_name().namespace(), None | Some("http://www.w3.org/2000/svg"));
    let has_fallback = || node.parent_element().is_some_and(|parent| parent.tag_name().name() == "switch");
    if NOT_DRAWN.contains(&name) && is_svg && !has_fallback() {
        warn(format_args!("<{name}> is not supported and is left out"));
    }
    let link = node.attributes().find(|attribute| attribute.name() == "href").map_or("", |link| link.value().trim());
    if name == "use" && !link.is_empty() && !link.starts_with('#') {
        warn(format_args!("<use> cannot refer to another file; {link} is left out"));
    }
    if name == "image" && DataUrl::process(link).is_ok_and(|url| url.decode(|_| Ok::<_, Infallible>(())).is_err()) {
        warn("an embedded image is left out: its base64 is damaged");
    }
    if ["vector-effect", "style"].iter().filter_map(|&a| node.attribute(a)).any(|v| v.contains("non-scaling-stroke")) {
        warn("vector-effect is not supported; strokes scale with their shapes");
    }
}

/// The ids in each `url(#id)` of a value.
fn urls(value: &str) -> impl Iterator<Item = &str> {
    let inside = value.split("url(").skip(1).filter_map(|rest| rest.split(')').next());
    inside.filter_map(|url| url.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\'').strip_prefix('#'))
}

impl<'a> Survey<'a> {
    /// The extent of an element that lies `above` levels down, if it is within the limits.
    fn measure(&mut self, node: Node<'a, 'a>, above: usize) -> Result<Extent> {
        if let Some(&known) = self.extents.get(&node.id().get()) {
            return Ok(known);
        }
        if above > MAX_NESTING {
            return Err(Error::TooDeep);
        }
        self.extents.insert(node.id().get(), Extent::default());
        let mut extent = Extent { depth: 0, elements: 1 };
        for part in node.children().filter(Node::is_element).chain(self.references(node)) {
            let part = self.measure(part, above + 1)?;
            extent.depth = extent.depth.max(part.depth + 1);
            extent.elements += part.elements;
        }
        self.extents.insert(node.id().get(), extent);
        match extent {
            Extent { depth, .. } if depth > MAX_NESTING => Err(Error::TooDeep),
            Extent { elements, .. } if elements > MAX_DRAWN_ELEMENTS => Err(Error::TooManyElements),
            _ => Ok(extent),
        }
    }

    /// The elements that `node` refers to, by a style sheet, an attribute or a link that is not a hyperlink.
    fn references(&self, node: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
        let links = node.attributes().filter(|attribute| attribute.name() == "href" && node.tag_name().name() != "a");
        let rules = self.rules.iter().filter(|rule| rule.selector.matches(&Styled(node)));
        let values = rules.flat_map(|rule| &rule.declarations).map(|declaration| declaration.value);
        let ids = values.chain(node.attributes().map(|attribute| attribute.value())).flat_map(urls);
        let ids = ids.chain(links.filter_map(|link| link.value().trim().strip_prefix('#')));
        ids.filter_map(|id| self.by_id.get(id).copied()).collect()
    }
}

/// An element as CSS selectors see it.
struct Styled<'a>(Node<'a, 'a>);

impl simplecss::Element for Styled<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        matches!(class, PseudoClass::FirstChild) && self.prev_sibling_element().is_none()
    }
}
