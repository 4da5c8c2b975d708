//! Random transfers pass through two archives in turn, and come out as they went in.
//!
//! The manifests are compared by a reader that shares no code with the program's.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use proptest::test_runner::{Config, RngSeed};
use quick_xml::events::Event;

use crate::support::*;

/// `$` stands for a random text. In the schema's order.
const CONTENT: &[&str] = &[
    r#"<Title xml:lang="en-GB">x$</Title>"#,
    r#"<Description>$</Description>"#,
    r#"<Description xml:lang="oc">x$</Description>"#,
    r#"<CustodialHistory><CustodialHistoryItem when="1998-03">$</CustodialHistoryItem></CustodialHistory>"#,
    "<Language>fr</Language><Language>br</Language>",
    "<Version>$</Version>",
    r#"<Keyword><KeywordContent>x$</KeywordContent><KeywordReference schemeName="x">007</KeywordReference></Keyword>"#,
    "<Writer><FirstName>$</FirstName><BirthDate>1901-02-03</BirthDate></Writer>",
    "<CreatedDate>1998-03-14T09:30:00.250-03:30</CreatedDate>",
    "<SentDate>1998-03-14T09:30:00</SentDate>",
    "<StartDate>1998</StartDate><EndDate>1999-12-31Z</EndDate>",
    "<SigningInformation><SigningRole>Signature</SigningRole><Extended><Seal>$</Seal></Extended></SigningInformation>",
    r#"<Shelf row="$"><Box>1.50</Box><Empty/><Box>$</Box></Shelf>"#,
    "<Note>before <Em>$</Em> after</Note>",
];

const MANAGEMENT: &[&str] = &[
    "<StorageRule><Rule>S</Rule><FinalAction>Copy</FinalAction></StorageRule>",
    "<AppraisalRule><Rule>P</Rule><StartDate>2001-02-03+01:00</StartDate><FinalAction>Keep</FinalAction></AppraisalRule>",
    "<AccessRule><Rule>B</Rule><Rule>A</Rule><StartDate>2001-02-03</StartDate><RefNonRuleId>C</RefNonRuleId></AccessRule>",
    "<ReuseRule><PreventInheritance>1</PreventInheritance></ReuseRule>",
    "<NeedAuthorization>true</NeedAuthorization>",
];

fn awkward_text() -> impl Strategy<Value = String> {
    let pieces = [
        "été", "e\u{301}", " ", "  ", "&", "<", "]]>", "\"", "'", "\r", "\n", "\t", "\\", "007",
        "null", "𝄞", "\u{a0}", "\u{2028}",
    ];
    let piece = select(pieces.to_vec());
    vec(piece, 0..6)
        .prop_map(|pieces| escape(&pieces.concat()).replace('\n', "&#10;").replace('\t', "&#9;"))
}

fn fields(templates: &'static [&'static str]) -> impl Strategy<Value = String> {
    let chosen = subsequence(templates, 0..=templates.len());
    (chosen, awkward_text()).prop_map(|(chosen, text)| chosen.concat().replace('$', &text))
}

/// A unit lies under earlier ones only, so the graph has no loop.
fn transfer() -> impl Strategy<Value = Sip> {
    let unit =
        (fields(CONTENT), fields(MANAGEMENT), vec(any::<Index>(), 0..3), any::<Option<Index>>());
    let groups = vec(vec(vec(any::<u8>(), 0..40), 1..3), 1..5);
    (vec(unit, 1..14), groups).prop_map(|(drawn, groups)| {
        let (mut units, mut named) = (Vec::new(), BTreeSet::new());
        for (n, (content, management, _, group)) in drawn.iter().enumerate() {
            let unit = Unit::new(&format!("U{n}"), &format!("Unit {n}"))
                .content(content)
                .management(management);
            let group = group.map(|group| group.index(groups.len()));
            named.extend(group);
            units.push(group.iter().fold(unit, |unit, group| unit.group(&format!("G{group}"))));
        }
        let mut sip = named.iter().fold(Sip::new(), |sip, group| {
            let objects = groups[*group].iter().zip(1..).map(|(bytes, version)| {
                Object::file(&format!("O{group}-{version}"), bytes)
                    .usage(&format!("BinaryMaster_{version}"))
            });
            sip.group(&format!("G{group}"), objects)
        });
        while let Some(unit) = units.pop() {
            let n = units.len();
            let parents: BTreeSet<_> =
                drawn[n].2.iter().filter(|_| n > 0).map(|it| it.index(n)).collect();
            if parents.is_empty() {
                sip = sip.unit(unit);
                continue;
            }
            let links = (1..).map(|link| Unit::link(&format!("L{n}-{link}"), &format!("U{n}")));
            for (parent, child) in parents.into_iter().zip([unit].into_iter().chain(links)) {
                units[parent] = std::mem::take(&mut units[parent]).child(child);
            }
        }
        sip
    })
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Node {
    /// Empty for a piece of text.
    name: String,
    text: String,
    attributes: BTreeMap<String, String>,
    nodes: Vec<Node>,
}

impl Node {
    fn parse(xml: &str) -> Node {
        let string = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        let unescape = |raw: &str| quick_xml::escape::unescape(raw).unwrap().into_owned();
        let mut reader = quick_xml::Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let (mut open, mut text_start) = (vec![Node::default()], 0);
        loop {
            let raw = &xml[text_start..reader.buffer_position() as usize];
            let event = reader.read_event().unwrap();
            if matches!(event, Event::Text(_) | Event::GeneralRef(_)) {
                continue;
            }
            open.last_mut().unwrap().nodes.push(Node { text: unescape(raw), ..Node::default() });
            text_start = reader.buffer_position() as usize;
            match event {
                Event::Start(tag) => {
                    let attributes = tag.attributes().map(Result::unwrap).map(|attribute| {
                        (
                            string(attribute.key.0.as_ref()),
                            unescape(&string(attribute.value.as_ref().as_ref())),
                        )
                    });
                    let (name, attributes) = (string(tag.name().0.as_ref()), attributes.collect());
                    open.push(Node { name, attributes, ..Node::default() });
                }
                Event::End(_) => {
                    let mut node = open.pop().unwrap();
                    // Between elements alone, white space is layout.
                    if node.nodes.len() > 1
                        && node.nodes.iter().all(|it| it.text.trim_ascii().is_empty())
                    {
                        node.nodes.retain(|it| !it.name.is_empty());
                    }
                    open.last_mut().unwrap().nodes.push(node);
                }
                Event::Eof => return open.remove(0),
                _ => {}
            }
        }
    }

    fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Node> {
        self.nodes.iter().filter(move |node| node.name == name)
    }

    fn text_at(&self, path: &[&str]) -> Option<&str> {
        Some(&path.iter().copied().try_fold(self, Node::first)?.nodes[0].text)
    }

    fn first<'a>(&'a self, name: &str) -> Option<&'a Node> {
        self.nodes.iter().find(|node| node.name == name)
    }

    fn collect_ids<'a>(&'a self, ids: &mut BTreeMap<&'a str, &'a Node>) {
        ids.extend(self.attributes.get("id").map(|id| (id.as_str(), self)));
        self.nodes.iter().for_each(|node| node.collect_ids(ids));
    }
}

/// All that a package says of a unit, free of the ids and file names that each archive chooses.
#[derive(Debug, PartialEq)]
struct Described {
    description: Vec<Node>,
    children: BTreeSet<String>,
    objects: Vec<(Vec<Node>, Vec<u8>)>,
}

fn units_by_title(
    manifest: &str,
    files: &BTreeMap<String, Vec<u8>>,
) -> BTreeMap<String, Described> {
    let (root, mut ids) = (Node::parse(manifest), BTreeMap::new());
    root.collect_ids(&mut ids);
    let title = |unit: &Node| {
        let unit = unit.text_at(&["ArchiveUnitRefId"]).map_or(unit, |id| ids[id]);
        unit.text_at(&["Content", "Title"]).unwrap().to_owned()
    };
    let object = |object: &Node| {
        let fields = object.nodes.iter().filter(|field| field.name != "Uri");
        let mut fields: Vec<_> = fields.cloned().collect();
        // The archive adds the format that it finds.
        let is_added = |it: &Node| matches!(&*it.name, "FormatLitteral" | "FormatId");
        fields.iter_mut().for_each(|field| field.nodes.retain(|it| !is_added(it)));
        (fields, files[object.text_at(&["Uri"]).unwrap()].clone())
    };
    let describe = |unit: &&Node| {
        let group = unit.text_at(&["DataObjectReference", "DataObjectGroupReferenceId"]);
        let described = Described {
            description: unit.all("Management").chain(unit.all("Content")).cloned().collect(),
            children: unit.all("ArchiveUnit").map(title).collect(),
            objects: group.iter().flat_map(|id| &ids[id].nodes).map(object).collect(),
        };
        (title(unit), described)
    };
    ids.values().filter(|node| node.first("Content").is_some()).map(describe).collect()
}

proptest! {
    #![proptest_config(Config {
        cases: 12,
        max_shrink_iters: 40,
        rng_seed: RngSeed::Fixed(1998),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn descriptions_and_bytes_survive_two_archives(sip in transfer()) {
        let original = units_by_title(&sip.manifest(), &sip.entries().into_iter().collect());
        let stores = [TestStore::new(), TestStore::new()];
        let mut package = stores[0].pack(&sip, Container::Zip);
        for store in &stores {
            let receipt = store.ingest_path(&package, &[]).accepted();
            prop_assert_eq!(&receipt.json["units"], original.len());
            let exported = store.export(&["--operation", receipt.operation(), "--as", "sip"]);
            prop_assert_eq!(&units_by_title(&exported.manifest, &exported.files), &original);
            package = exported.path.to_str().unwrap().to_owned();
        }
    }
}
