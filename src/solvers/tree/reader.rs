//! Tree files.

use serde::Deserialize;

use super::explicit::{ExplicitTree, Flaw, TreeNode};
use super::instance::{Tree, TreeShape};
use super::nodes::MAX_WORK;
use super::random::RandomTree;
use super::uts::UtsFlags;
use crate::error::{Error, Result};
use crate::format::count;
use crate::input::{Part, RonKey, is_ron, parse_ron, ron_keys};
use crate::names::option;
use crate::solvers::{InstanceData, Reader};

/// Operations for each bound, unless the tree says otherwise.
const DEFAULT_WORK: u64 = 1000;
const DEFAULT_NODE_BYTES: u64 = 64;
const MAX_NODES: usize = 1_000_000;
const MAX_NODE_BYTES: u64 = 1 << 30;

pub(super) const TREE: Reader<Tree> = Reader::new(&["tree"], "a search tree", |document, evidence| {
    let no_tree = |what| document.error(1, format!("this {what}: a tree has the key `nodes`, `random` or `uts`"));
    let Part::Whole(text) = *document.part else { return Err(no_tree("is not RON")) };
    if !is_tree(text) {
        // Keys below a slip in the syntax go unseen.
        parse_ron::<serde::de::IgnoredAny>(document.file, text)?;
        return Err(no_tree("RON file is no instance"));
    }
    let (tree, ignored) = read_with_ignored_flags(document.file, text)?;
    if !ignored.is_empty() {
        evidence.notes.push(format!("ignored, as they steer only UTS's own programs: {}", ignored.join(" ")));
    }
    evidence.notes.extend(tree.node_limit().map(|limit| {
        let setting = option("max-nodes", "max_nodes");
        format!("it may never end, as -q × -m is not below 1, so {setting} is {} unless given", count(limit))
    }));
    Ok(tree)
})
.likeness(|document| if matches!(document.part, Part::Whole(_)) { 9 } else { 0 })
.recognising(|text| is_ron(text) && is_tree(text));

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Tree")]
struct TreeFile {
    #[serde(rename = "format", deserialize_with = "crate::input::known_format::<1, _>")]
    _format: u32,
    nodes: Option<Vec<TreeNode>>,
    random: Option<RandomTree>,
    uts: Option<String>,
    work: Option<u64>,
    node_bytes: Option<u64>,
}

/// Whether `text` is RON with the keys of a tree, or with a misspelling of them.
fn is_tree(text: &str) -> bool {
    ron_keys(text).any(|key| {
        matches!(
            (key.depth, key.name),
            (1, "nodes" | "random" | "uts") | (2, "branching") | (3, "children" | "solution")
        )
    })
}

pub fn read(name: &str, text: &str) -> Result<Tree> {
    read_with_ignored_flags(name, text).map(|(tree, _)| tree)
}

fn read_with_ignored_flags(name: &str, text: &str) -> Result<(Tree, Vec<String>)> {
    let at =
        |key: Option<RonKey>, cause: String| Error::input(format!("{name}:{}", key.map_or(1, |key| key.line())), cause);
    let setting = |name: &str| ron_keys(text).find(|key| key.depth == 1 && key.name == name);
    let node = |index: usize| ron_keys(text).filter(|key| key.name == "name").nth(index);
    let file: TreeFile = parse_ron(name, text)?;
    if file.nodes.as_ref().is_some_and(|nodes| nodes.len() > MAX_NODES) {
        return Err(at(node(MAX_NODES), format!("the tree has more nodes than the limit of {MAX_NODES}")));
    }
    let uts = file.uts.map(|line| line.parse::<UtsFlags>()).transpose().map_err(|cause| at(setting("uts"), cause))?;
    let shape = match (file.nodes, file.random, &uts) {
        (Some(nodes), None, None) => ExplicitTree::new(nodes)
            .map(TreeShape::Explicit)
            .map_err(|Flaw { node: index, cause }| at(node(index).or(setting("nodes")), cause)),
        (None, Some(tree), None) => {
            tree.check().map(|()| TreeShape::Random(tree)).map_err(|why| at(setting("random"), why))
        }
        (None, None, Some(flags)) => Ok(TreeShape::Uts(flags.tree)),
        _ => {
            let cause = "a tree needs exactly one of `nodes`, `random` and `uts`";
            Err(at(setting("uts").or(setting("random")), cause.to_owned()))
        }
    }?;
    let within = |key: &str, value: u64, least: u64, most: u64| match (least..=most).contains(&value) {
        true => Ok(value),
        false => Err(at(setting(key), format!("`{key}` must be from {least} to {most}"))),
    };
    let (granularity, ignored) = uts.map_or((1, Vec::new()), |flags| (flags.granularity, flags.ignored));
    let work = granularity * within("work", file.work.unwrap_or(DEFAULT_WORK), 0, MAX_WORK / granularity)?;
    let node_bytes = within("node_bytes", file.node_bytes.unwrap_or(DEFAULT_NODE_BYTES), 1, MAX_NODE_BYTES)?;
    Ok((Tree { shape, work, node_bytes }, ignored))
}
