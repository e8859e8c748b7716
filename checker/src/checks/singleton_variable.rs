//! `singleton-variable`: a variable that shares nothing.

use vorfeld_syntax::ast::{Decl, DeclKind, DescKind, Name};

use crate::checks::Fault;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity, nearest};
use crate::source::Key;

pub(crate) const CHECK: Check = Check {
    code: "singleton-variable",
    severity: Severity::Warning,
    what: "A variable occurs only once in its declaration. Variables that start with `_`, and those in tests, \
           are exempt.",
    why: "A variable says that two places have the same value. Alone it says nothing, and it is usually a \
          misspelling of another.",
    bad: "
type sign [plural: bool] = np | det | noun.
rule phrase: np [plural: Plural] -> det [plural: Plurl], ^noun [plural: Plural].
",
    good: "
type sign [plural: bool] = np | det | noun.
rule phrase: np [plural: Plural] -> det [plural: Plural], ^noun [plural: Plural].
",
};

/// Among more variables than this, no misspelling is looked for.
const MAX_COMPARED: usize = 200;

pub(crate) fn check(decl: &Decl, key: Key) -> Vec<Fault> {
    let mut occurrences: Vec<&Name> = match &decl.kind {
        // A meaning may have an open place, and `order` refuses variables anyway.
        DeclKind::Test(_) | DeclKind::GenerateTest(_) | DeclKind::Order(_) => return Vec::new(),
        DeclKind::Template(template) => template.params.iter().collect(),
        _ => Vec::new(),
    };
    for desc in decl.descs() {
        desc.walk(&mut |desc| {
            if let DescKind::Variable(name, _) = &desc.kind {
                occurrences.push(name);
            }
        });
    }
    occurrences.sort_by_key(|name| &name.text);
    let variables: Vec<&[&Name]> = occurrences.chunk_by(|a, b| a.text == b.text).collect();
    let is_named = |uses: &&&[&Name]| !uses[0].text.starts_with('_');
    let singles = variables.iter().filter(is_named).filter(|uses| uses.len() == 1);
    let fault = |single: &Name| {
        let others = variables.iter().filter(is_named).take(MAX_COMPARED);
        // `X1` and `X2` differ on purpose.
        let stem = |name: &'_ str| name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let differs = |other: &&str| other[..stem(other)] != single.text[..stem(&single.text)];
        let meant = nearest(&single.text, others.clone().map(|uses| &*uses[0].text).filter(differs));
        // Of two lone spellings only the later is changed unseen, or they would just swap.
        let is_settled = |uses: &&[&Name]| uses.len() > 1 || uses[0].span < single.span;
        let meant = others.into_iter().find(|uses| Some(&*uses[0].text) == meant);
        let blank = format!("_{}", single.text);
        let is_taken = variables.binary_search_by_key(&&blank, |uses| &uses[0].text).is_ok();
        let blank = if is_taken { "_".to_owned() } else { blank };
        report(key, single, meant.map(|uses| (uses[0].text.clone(), is_settled(uses))), blank)
    };
    singles.map(|uses| fault(uses[0])).collect()
}

fn report(key: Key, name: &Name, meant: Option<(String, bool)>, blank: String) -> Fault {
    let (anchor, message) = (key.at(name.span), format!("the variable `{}` is used only once", name.text));
    Fault::new(move |reporter| {
        let place = reporter.place(anchor);
        let rename = |name: &str| Fix::new(format!("Change to `{name}`"), place, name);
        let diagnostic = Diagnostic::new(&CHECK, place, &message);
        Some(match &meant {
            Some((meant, preferred)) => diagnostic
                .help(format!("did you mean `{meant}`? If the value does not matter, write `{blank}`"))
                .fix(Fix { preferred: *preferred, ..rename(meant) })
                .fix(rename(&blank)),
            None => diagnostic
                .help(format!(
                    "use it where the value should be shared, or write `{blank}` if it does not matter"
                ))
                .fix(rename(&blank).preferred()),
        })
    })
}
