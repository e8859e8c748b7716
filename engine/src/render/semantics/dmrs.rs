//! Dependency MRS (Copestake 2009): the predications of an MRS, joined by links in place of variables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mrs::{Mrs, Predication, RoleValue};

/// The nodes are indices into the predications.
pub(super) struct Dmrs {
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub links: Vec<Link>,
}

pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    /// Such as `ARG1/NEQ`.
    pub label: String,
}

fn role(predication: &Predication, name: &str) -> Option<usize> {
    predication.roles.iter().find_map(|(role, value)| match value {
        RoleValue::Variable(number) if role == name => Some(*number),
        _ => None,
    })
}

fn is_quantifier(predication: &Predication) -> bool {
    role(predication, "RSTR").is_some()
}

/// The variable that a predication introduces. A quantifier only binds its `ARG0`.
pub(super) fn intrinsic(predication: &Predication) -> Option<usize> {
    role(predication, "ARG0").filter(|_| !is_quantifier(predication))
}

fn arguments(predication: &Predication) -> impl Iterator<Item = (&str, usize)> {
    predication.roles.iter().filter_map(|(role, value)| match value {
        RoleValue::Variable(number) if role != "LBL" && role != "ARG0" => Some((role.as_str(), *number)),
        _ => None,
    })
}

struct Scopes<'a> {
    mrs: &'a Mrs,
    /// For each variable, the first predication that introduces it.
    owners: FxHashMap<usize, usize>,
    /// The predications that have each label.
    members: FxHashMap<usize, Vec<usize>>,
}

impl Dmrs {
    pub fn of(mrs: &Mrs) -> Dmrs {
        let mut scopes = Scopes { mrs, owners: FxHashMap::default(), members: FxHashMap::default() };
        for (node, predication) in mrs.predications.iter().enumerate() {
            intrinsic(predication)
                .into_iter()
                .for_each(|variable| _ = scopes.owners.entry(variable).or_insert(node));
            role(predication, "LBL")
                .into_iter()
                .for_each(|label| scopes.members.entry(label).or_default().push(node));
        }
        let heads: FxHashMap<usize, Vec<usize>> =
            scopes.members.keys().map(|&label| (label, scopes.heads(label))).collect();
        let head = |handle: usize| heads.get(&scopes.label(handle))?.first().copied();
        let label_of = |node: usize| role(&mrs.predications[node], "LBL");
        let mut links = Vec::new();
        for (from, predication) in mrs.predications.iter().enumerate() {
            for (role, variable) in arguments(predication) {
                let (to, kind) = match scopes.owners.get(&variable) {
                    Some(&to) => (Some(to), if label_of(from) == label_of(to) { "EQ" } else { "NEQ" }),
                    None => (head(variable), if scopes.label(variable) == variable { "HEQ" } else { "H" }),
                };
                links.extend(to.map(|to| Link { from, to, label: format!("{role}/{kind}") }));
            }
            // No argument shows that two heads share their label.
            if let Some([first, others @ ..]) = label_of(from).map(|label| &heads[&label][..])
                && others.contains(&from)
            {
                links.push(Link { from, to: *first, label: "MOD/EQ".into() });
            }
        }
        Dmrs {
            top: mrs.top.and_then(head),
            index: mrs.index.and_then(|it| scopes.owners.get(&it).copied()),
            links,
        }
    }
}

impl Scopes<'_> {
    /// The label that a handle is constrained to, or else the handle itself.
    fn label(&self, handle: usize) -> usize {
        self.mrs.handle_constraints.iter().rfind(|it| it.left == handle).map_or(handle, |it| it.right)
    }

    /// A predication, and all that lie in the scopes of its handle arguments.
    fn reach(&self, node: usize) -> FxHashSet<usize> {
        let (mut reached, mut open) = (FxHashSet::from_iter([node]), vec![node]);
        while let Some(node) = open.pop() {
            let scopes = arguments(&self.mrs.predications[node])
                .filter_map(|(_, it)| self.members.get(&self.label(it)));
            open.extend(scopes.flatten().filter(|&&inner| reached.insert(inner)));
        }
        reached
    }

    /// The predications with this label that modify no other one, the most prominent first.
    fn heads(&self, label: usize) -> Vec<usize> {
        let members = &self.members[&label];
        let reaches: Vec<(usize, FxHashSet<usize>)> =
            members.iter().map(|&it| (it, self.reach(it))).collect();
        let modifies = |node: usize| {
            let mut targets =
                arguments(&self.mrs.predications[node]).filter_map(|(_, it)| self.owners.get(&it));
            targets
                .any(|target| reaches.iter().any(|(other, reach)| *other != node && reach.contains(target)))
        };
        let mut heads: Vec<usize> = members.iter().copied().filter(|&node| !modifies(node)).collect();
        heads.sort_by_key(|&node| self.rank(&self.mrs.predications[node]));
        heads
    }

    /// Nouns and quantifiers come before tensed events, and those before other events.
    fn rank(&self, predication: &Predication) -> u8 {
        let is_tense =
            |(name, value): &(String, String)| name == "TENSE" && !value.eq_ignore_ascii_case("untensed");
        match intrinsic(predication).map(|number| &self.mrs.variables[number]) {
            _ if is_quantifier(predication) => 0,
            Some(variable) if variable.sort == "x" => 0,
            Some(variable) if variable.sort == "e" => 2 - u8::from(variable.properties.iter().any(is_tense)),
            _ => 3,
        }
    }
}
