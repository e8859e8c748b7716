//! The slips that can be made in a declaration. This shares no code with the search for repairs.

use vorfeld_checker::{Analysis, Declaration, DeclarationKind};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Decl, DeclKind, Desc, DescKind, GoalKind, Op};
use vorfeld_syntax::tdl::{Term, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Value,
    ListDropped,
    ListOrder,
    SharingTooMany,
    SharingTooFew,
    WordOrder,
    /// In TDL: a supertype is left out, or a sister of it is named.
    Supertype,
    /// A feature and its value are left out, so that a starred test parses.
    ConstraintDropped,
}

pub struct Slip {
    pub kind: Kind,
    pub span: Span,
    pub text: String,
}

struct Planter<'a> {
    analysis: &'a Analysis,
    decl: Declaration<'a>,
    variables: Vec<String>,
    slips: Vec<Slip>,
}

/// The files that come with every Matrix grammar are not those that a grammarian edits.
pub fn slips(analysis: &Analysis, decl: Declaration) -> Vec<Slip> {
    let file = analysis.file(decl.id.file).path.file_name().unwrap().to_str().unwrap();
    if ["matrix.tdl", "head-types.tdl", "labels.tdl", "mtr.tdl", "pet.tdl"].contains(&file)
        || decl.kind() == DeclarationKind::Test
    {
        return Vec::new();
    }
    let mut planter = Planter { analysis, decl, variables: Vec::new(), slips: Vec::new() };
    if let Some(ast) = decl.vfg() {
        planter.vfg(ast);
    } else if let Some(definition) = decl.definition() {
        // The first walk only learns the coreferences.
        planter.tdl(&definition.body, "");
        planter.slips.clear();
        planter.tdl(&definition.body, "");
    }
    planter.slips
}

impl<'a> Planter<'a> {
    fn text(&self, span: Span) -> &'a str {
        self.decl.text(self.decl.place(span))
    }

    fn plant(&mut self, kind: Kind, span: Span, text: &str) {
        if self.text(span) != text {
            self.slips.push(Slip { kind, span: self.decl.place(span).span, text: text.into() });
        }
    }

    fn swap(&mut self, kind: Kind, parts: &[Span]) {
        for pair in parts.windows(2) {
            let between = self.text(Span::new(pair[0].end, pair[1].start));
            self.plant(
                kind,
                pair[0].to(pair[1]),
                &[self.text(pair[1]), between, self.text(pair[0])].concat(),
            );
        }
    }

    fn leave_out(&mut self, kind: Kind, parts: &[Span], is_wanted: impl Fn(usize) -> bool) {
        for at in (0..parts.len()).filter(|&at| parts.len() > 1 && is_wanted(at)) {
            let span = match parts.get(at + 1) {
                Some(next) => Span::new(parts[at].start, next.start),
                None => Span::new(parts[at - 1].end, parts[at].end),
            };
            self.plant(kind, span, "");
        }
    }

    fn sisters(&mut self, kind: Kind, span: Span, name: &str) {
        let types = self.analysis.types();
        let parents = types.get(name).into_iter().flat_map(|info| &info.parents);
        let mut sisters: Vec<&String> =
            parents.flat_map(|parent| &types.get(parent).unwrap().subtypes).collect();
        sisters.retain(|sister| *sister != name);
        // A type with many sisters is not to get more slips than others.
        let mut random = fastrand::Rng::with_seed(u64::from(span.start));
        for sister in random.choose_multiple(sisters, 2) {
            self.plant(kind, span, sister);
        }
    }

    fn vfg(&mut self, ast: &Decl) {
        for desc in ast.descs() {
            desc.walk(&mut |desc| {
                if let DescKind::Variable(name, _) = &desc.kind
                    && name.text != "_"
                    && !self.variables.contains(&name.text)
                {
                    self.variables.push(name.text.clone());
                }
            });
        }
        let spans = |descs: &[Desc]| Vec::from_iter(descs.iter().map(|desc| desc.span));
        match &ast.kind {
            DeclKind::Order(chain) => return self.swap(Kind::WordOrder, &spans(chain)),
            DeclKind::Rule(rule) => {
                let daughters =
                    rule.daughters.iter().map(|it| it.head.unwrap_or(it.desc.span).to(it.desc.span));
                self.swap(Kind::WordOrder, &daughters.collect::<Vec<_>>());
            }
            _ => {}
        }
        for goal in ast.goals() {
            if let GoalKind::Precedes(chain) = &goal.kind {
                self.swap(Kind::WordOrder, &spans(chain));
            }
        }
        ast.descs().into_iter().for_each(|desc| self.description(desc, ""));
    }

    fn description(&mut self, desc: &Desc, feature: &str) {
        let info = self.analysis.types().feature(feature);
        let is_list = info.is_some_and(|info| info.is_list || info.value == "list");
        let spans = Vec::from_iter(desc.children().map(|child| child.span));
        match &desc.kind {
            DescKind::Name(name) => self.sisters(Kind::Value, desc.span, &name.text),
            DescKind::Bool(sign) => self.plant(Kind::Value, desc.span, if *sign { "-" } else { "+" }),
            DescKind::Variable(name, path) => {
                for other in self.variables.clone() {
                    self.plant(Kind::SharingTooMany, name.span, &other);
                }
                self.plant(Kind::SharingTooFew, desc.span, "_");
                if is_list {
                    self.plant(Kind::ListDropped, desc.span, "<>");
                    self.plant(Kind::ListDropped, desc.span, "<_>");
                }
                if feature == "phon" && path.is_empty() {
                    self.plant(Kind::WordOrder, desc.span, &format!("{{{}}}", name.text));
                }
            }
            DescKind::List(_) if feature == "phon" => self.swap(Kind::WordOrder, &spans),
            DescKind::List(_) => {
                self.swap(Kind::ListOrder, &spans);
                self.leave_out(Kind::ListDropped, &spans, |_| true);
            }
            DescKind::Chain(Op::Or, _) => self.leave_out(Kind::Value, &spans, |_| true),
            DescKind::Chain(Op::Concat, _) if feature == "phon" => self.swap(Kind::WordOrder, &spans),
            DescKind::Chain(Op::Concat, _) => {
                self.swap(Kind::ListOrder, &spans);
                self.leave_out(Kind::ListDropped, &spans, |_| true);
            }
            DescKind::Chain(Op::Shuffle, _) => {
                self.plant(Kind::WordOrder, desc.span, &self.text(desc.span).replace('~', "++"))
            }
            DescKind::Structure(fields) => {
                let spans = Vec::from_iter(fields.iter().map(|field| field.path.span.to(field.value.span)));
                self.leave_out(Kind::SharingTooFew, &spans, |at| {
                    matches!(fields[at].value.kind, DescKind::Variable(..))
                });
                self.leave_out(Kind::ConstraintDropped, &spans, |_| true);
                for field in fields {
                    self.description(&field.value, &field.path.features.last().unwrap().text);
                }
                return;
            }
            _ => {}
        }
        let stays = matches!(desc.kind, DescKind::Chain(..) | DescKind::Default(_)) || feature == "phon";
        let inner = if stays && !matches!(desc.kind, DescKind::Compact(_)) { feature } else { "" };
        desc.children().for_each(|child| self.description(child, inner));
    }

    fn tdl(&mut self, terms: &[Term], feature: &str) {
        let whole = |terms: &[Term]| terms[0].span.to(terms[terms.len() - 1].span);
        let types = self.analysis.types();
        let value = types.feature(feature).map(|info| info.value.as_str());
        let is_list = value.is_some_and(|value| value == "list" || types.ancestors(value).contains(&"list"));
        if feature.is_empty() {
            let spans = Vec::from_iter(terms.iter().map(|term| term.span));
            let is_type = |at: usize| matches!(terms[at].kind, TermKind::Type(_));
            let parents = (0..terms.len()).filter(|&at| is_type(at)).count();
            self.leave_out(Kind::Supertype, &spans, |at| is_type(at) && parents > 1);
        }
        for term in terms {
            match &term.kind {
                TermKind::Type(name) if name == "head-initial" => {
                    self.plant(Kind::WordOrder, term.span, "head-final")
                }
                TermKind::Type(name) if name == "head-final" => {
                    self.plant(Kind::WordOrder, term.span, "head-initial")
                }
                TermKind::Type(name) => self.sisters(
                    if feature.is_empty() { Kind::Supertype } else { Kind::Value },
                    term.span,
                    name,
                ),
                TermKind::Coreference(name) => {
                    self.variables.extend((!self.variables.contains(name)).then(|| name.clone()));
                    for other in self.variables.clone() {
                        self.plant(Kind::SharingTooMany, term.span, &format!("#{other}"));
                    }
                    self.plant(Kind::SharingTooFew, term.span, "#lost");
                    if is_list {
                        self.plant(Kind::ListDropped, term.span, "< >");
                    }
                }
                TermKind::Structure(fields) => {
                    let spans =
                        Vec::from_iter(fields.iter().map(|(path, value)| path[0].span.to(whole(value))));
                    self.leave_out(Kind::ConstraintDropped, &spans, |at| {
                        fields[at].0.last().unwrap().text != "STEM"
                    });
                    fields.iter().for_each(|(path, value)| self.tdl(value, &path.last().unwrap().text));
                }
                TermKind::List { members, .. } if feature != "STEM" => {
                    let spans = Vec::from_iter(members.iter().map(|member| whole(member)));
                    self.swap(if feature == "ARGS" { Kind::WordOrder } else { Kind::ListOrder }, &spans);
                    self.leave_out(Kind::ListDropped, &spans, |_| true);
                    if members.len() == 1 {
                        self.plant(Kind::ListDropped, term.span, "< >");
                    }
                    members.iter().for_each(|member| self.tdl(member, "FIRST"));
                }
                _ => {}
            }
        }
    }
}
