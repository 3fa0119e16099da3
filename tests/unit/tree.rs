use meiko::registry::Evaluation;
use meiko::unstable::private;
use meiko::unstable::solvers::{ProblemUser, Tree, read};
use meiko::{Bound, Context, Problem, Result};

const EXPLICIT: &str = include_str!("../samples/tree-v1.ron");
const RANDOM: &str = include_str!("../samples/tree-random-v1.ron");

/// Gives every node's name and bound, in the order of a depth-first search that prunes nothing, and a node's size.
struct Walk<'a>(&'a mut Context);

impl ProblemUser for Walk<'_> {
    type Output = (Vec<(String, Bound<String>)>, u64);

    fn take(self, tree: impl Problem) -> Self::Output {
        let (mut stack, mut visited, mut workspace) = (vec![tree.root()], Vec::new(), Default::default());
        while let Some(mut node) = stack.pop() {
            let bound = match tree.bound(&mut node, &mut workspace, self.0) {
                Bound::Solved(value, leaf) => {
                    assert_eq!(tree.verify(&leaf), Ok(value));
                    Bound::Solved(value, serde_json::to_value(leaf).unwrap().as_str().unwrap().to_owned())
                }
                Bound::AtLeast(bound) => Bound::AtLeast(bound),
                Bound::Infeasible => Bound::Infeasible,
                _ => unreachable!("a tree offers nothing"),
            };
            visited.push((tree.describe(&node).unwrap(), bound));
            tree.branch(node, &mut workspace, self.0, &mut |child, _| stack.push(child));
        }
        (visited, tree.node_bytes())
    }
}

fn evaluate(tree: &Tree, leaf: &str) -> Result<Evaluation> {
    meiko::unstable::reading::evaluate(tree, "s", leaf)
}

fn failure(nodes: &str) -> String {
    read("f", &format!("(format: 1, nodes: [\n{nodes}])")).unwrap_err().to_string()
}

#[test]
fn depth_first_search_meets_the_leftmost_child_first() {
    let mut context = Context::default();
    let tree = read("f", EXPLICIT).unwrap();
    let inner = |name: &str, bound| (name.to_owned(), Bound::AtLeast(bound));
    let leaf = |name: &str, value| (name.to_owned(), Bound::Solved(value, name.to_owned()));
    let (visited, node_bytes) = tree.clone().with_problem(Walk(&mut context));
    assert_eq!(
        visited,
        [
            inner("root", 3),
            inner("left", 5),
            leaf("best", 7),
            inner("right", 3),
            inner("dead end", 4),
            leaf("other", 9)
        ]
    );
    assert_eq!(private::work(&context)["operation"], 2000 + 5 * 500);
    assert_eq!((node_bytes, evaluate(&tree, "best").unwrap().value), (32, 7));
    assert!(evaluate(&tree, "left").is_err());
}

#[test]
fn a_random_tree_names_and_verifies_its_leaves() {
    let tree = read("f", RANDOM).unwrap();
    let (nodes, _) = tree.clone().with_problem(Walk(&mut Context::default()));
    assert!(nodes.is_sorted_by_key(|(name, _)| name));
    let mut values = Vec::new();
    for (name, bound) in nodes {
        match bound {
            Bound::Solved(value, _) => {
                values.push(evaluate(&tree, &name).ok().filter(|same| same.value == value).unwrap().value)
            }
            _ => assert!(evaluate(&tree, &name).is_err()),
        }
    }
    // A seed must give the same tree in every release.
    assert_eq!(values, [25, 24, 25, 17, 16, 19, 26, 28, 26, 30, 29, 24, 20, 21, 23, 26, 22, 26]);
}

#[test]
fn what_is_no_tree_is_refused_at_its_node() {
    let root = "(name: \"r\", bound: 5, children: [\"a\"]),\n";
    let cases = [
        ("(name: \"b\")", "f:2: node `r` has the child `a`, which is not defined"),
        ("(name: \"a\", children: [\"r\"])", "f:3: node `a` has the child `r`, which makes a cycle"),
        ("(name: \"a\"),\n(name: \"a\")", "f:4: node `a` is defined twice"),
        ("(name: \"a\"),\n(name: \"b\")", "f:4: node `b` is nobody's child"),
        ("(name: \"a\", solution: 4)", "f:3: node `a` is a solution of value 4, below the bound 5 of its ancestor `r`"),
        (
            "(name: \"a\"),\n(name: \"b\", children: [\"c\"]), (name: \"c\", children: [\"b\"])",
            "f:4: node `b` is in or",
        ),
        ("(name: \"a\", childern: [])", "f:3:13: unknown key `childern`; did you mean `children`?"),
    ];
    for (rest, start) in cases {
        let message = failure(&format!("{root}{rest}"));
        assert!(message.starts_with(start), "{message}");
    }
    assert!(
        read("f", "(format: 2, forest: [])").unwrap_err().to_string().contains("reads such files of format 1, not 2")
    );
}
