//! A tree that is drawn at random, changed and cut down.

use crate::error::Result;
use crate::problem::Cost;
use crate::random::Draws;
use crate::run::{Instance, Spec};
use crate::solvers::{InstanceData, tree};

const ROOT_BOUND: Cost = 10;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sketch {
    /// By how much its bound passes its parent's.
    rise: Cost,
    /// Counts only on a leaf.
    is_solution: bool,
    /// Bounding it takes no time.
    is_free: bool,
    children: Vec<Sketch>,
}

/// How the nodes of one tree are drawn.
pub struct SketchStyle {
    /// The numbers of children that matter lie near the two machines' sizes.
    widths: [u64; 2],
    /// In tenths.
    chance_of_rise: u64,
    pub most_nodes: usize,
}

impl SketchStyle {
    pub fn draw(processors: [usize; 2], draws: &mut Draws) -> Self {
        let most_nodes = 24 + 6 * processors[0].max(processors[1]);
        Self { widths: processors.map(|count| count as u64), chance_of_rise: draws.below(4), most_nodes }
    }

    fn leaf(&self, draws: &mut Draws) -> Sketch {
        let rise = if draws.below(10) < self.chance_of_rise { 1 + draws.below(3) as Cost } else { 0 };
        Sketch { rise, ..Sketch::default() }
    }

    fn width(&self, draws: &mut Draws) -> u64 {
        match draws.below(4) {
            0 | 1 => 1 + draws.below(3),
            size => (self.widths[size as usize - 2] + draws.below(3)).max(2) - 1,
        }
    }
}

impl Sketch {
    pub fn draw(style: &SketchStyle, draws: &mut Draws) -> Self {
        let mut tree = Self::default();
        (0..2 + draws.below(6)).for_each(|_| tree.grow(style, draws));
        tree.any_node(draws).children.push(Self { is_solution: true, ..style.leaf(draws) });
        tree
    }

    /// One small change.
    pub fn vary(&mut self, style: &SketchStyle, draws: &mut Draws) {
        match draws.below(8) {
            0..=2 => self.grow(style, draws),
            3 => _ = self.detach(draws),
            4 | 5 => {
                if let Some(branch) = self.detach(draws) {
                    self.any_node(draws).adopt(branch, draws);
                }
            }
            6 => self.any_node(draws).rise = style.leaf(draws).rise,
            _ => _ = self.any_node(draws).adopt(Self { is_solution: true, ..style.leaf(draws) }, draws),
        }
    }

    /// Changes what one node costs, which changes the time and leaves the rounds alone.
    pub fn vary_work(&mut self, draws: &mut Draws) {
        self.any_node(draws).is_free ^= true;
    }

    /// Gives a node more children, or a chain.
    fn grow(&mut self, style: &SketchStyle, draws: &mut Draws) {
        let mut node = self.any_node(draws);
        let is_chain = draws.below(4) == 0;
        for _ in 0..style.width(draws) {
            let place = node.adopt(style.leaf(draws), draws);
            if is_chain {
                node = &mut node.children[place];
            }
        }
    }

    fn adopt(&mut self, child: Self, draws: &mut Draws) -> usize {
        let place = draws.below(self.children.len() as u64 + 1) as usize;
        self.children.insert(place, child);
        self.is_solution = false;
        place
    }

    fn detach(&mut self, draws: &mut Draws) -> Option<Self> {
        let paths = self.paths();
        let (place, above) = paths[draws.below(paths.len() as u64) as usize].split_last()?;
        Some(self.at(above).children.remove(*place))
    }

    fn any_node(&mut self, draws: &mut Draws) -> &mut Self {
        let paths = self.paths();
        self.at(&paths[draws.below(paths.len() as u64) as usize])
    }

    fn at(&mut self, path: &[usize]) -> &mut Self {
        path.iter().fold(self, |node, &place| &mut node.children[place])
    }

    /// The way to each node, level by level.
    fn paths(&self) -> Vec<Vec<usize>> {
        let mut found = vec![(self, Vec::new())];
        let mut next = 0;
        while let Some((node, path)) = found.get(next).cloned() {
            found
                .extend(node.children.iter().enumerate().map(|(place, child)| (child, [&path[..], &[place]].concat())));
            next += 1;
        }
        found.into_iter().map(|(_, path)| path).collect()
    }

    pub fn nodes(&self) -> usize {
        1 + self.children.iter().map(Self::nodes).sum::<usize>()
    }

    pub fn has_solution(&self) -> bool {
        self.is_solution || self.children.iter().any(Self::has_solution)
    }

    /// The `turn`th tree that is simpler by one step: without a subtree, without a node whose children move up, with a
    /// lower bound, or with a solution made a dead end while another is left. `None` when the turns are over.
    pub fn simpler(&self, turn: usize) -> Option<Option<Self>> {
        let paths = self.paths();
        let step = turn / paths.len();
        let path = &paths[turn % paths.len()];
        let mut tree = self.clone();
        match (step, path.split_last()) {
            (0, Some((&place, above))) => _ = tree.at(above).children.remove(place),
            (1, Some((&place, above))) => {
                let Self { rise, mut children, .. } = std::mem::take(tree.at(path));
                children.iter_mut().for_each(|child| child.rise += rise);
                tree.at(above).children.splice(place..=place, children);
            }
            (1, None) if tree.children.len() == 1 => tree = Self { rise: 0, ..tree.children.remove(0) },
            (2, _) => tree.at(path).rise = (tree.at(path).rise - 1).max(0),
            (3, _) => {
                tree.at(path).is_solution = false;
                return Some(Some(tree).filter(|tree| tree != self && tree.has_solution()));
            }
            (0 | 1, None) => {}
            (4.., _) => return None,
        }
        Some(Some(tree).filter(|tree| tree != self))
    }

    /// As a tree file. The nodes are named `root`, `a`, `b` and so on, level by level.
    pub fn to_ron(&self) -> String {
        let mut listed = vec![(self, ROOT_BOUND)];
        let mut next = 0;
        let mut text = "Tree(\n    format: 1,\n    nodes: [\n".to_owned();
        while let Some(&(node, bound)) = listed.get(next) {
            let first = listed.len();
            listed.extend(node.children.iter().map(|child| (child, bound + child.rise)));
            let children: Vec<String> = (first..listed.len()).map(name).collect();
            let fields = match node {
                Self { is_solution: true, .. } => format!("solution: {bound}"),
                _ if children.is_empty() => format!("bound: {bound}"),
                _ => format!("bound: {bound}, children: {children:?}"),
            };
            let work = if node.is_free { ", work: 0" } else { "" };
            text += &format!("        (name: \"{}\", {fields}{work}),\n", name(next));
            next += 1;
        }
        text + "    ],\n)\n"
    }

    /// Read back from its file's text, so that what is judged is what the user gets.
    pub fn instance(&self) -> Result<Instance> {
        let problem = tree::read("tree", &self.to_ron())?.problem(&Spec::default().values);
        Ok(Instance::of_problem("tree".to_owned(), Vec::new(), None, problem))
    }
}

fn name(number: usize) -> String {
    let digits = std::iter::successors(number.checked_sub(1), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = digits.map(|rest| char::from(b'a' + (rest % 26) as u8)).collect();
    if number == 0 { "root".to_owned() } else { letters.into_iter().rev().collect() }
}
