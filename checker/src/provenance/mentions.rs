//! Lays a clause over the values that it helped to make, and so finds what it says of each.

use vorfeld_engine::{
    Clause, Feature, Origin, Signature, Statement, Type, Value, ValueId, ValueType, Values, Variable,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Says {
    Type(Type),
    /// It is this very string, atom or list.
    Itself,
    Feature(Feature),
    Shared,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mention {
    pub value: ValueId,
    pub says: Says,
    pub origin: Origin,
}

#[derive(Clone)]
pub(super) struct Overlay<'a> {
    signature: &'a Signature,
    values: &'a Values,
    /// The value of each variable, where it is known.
    pub bound: Vec<Option<ValueId>>,
    pub mentions: Vec<Mention>,
    /// Each variable that is the value of a feature or an argument of a term, with the origin of that.
    slots: Vec<(Variable, Origin)>,
    /// How many statements the values do not bear out. Of several alternatives, the one with the fewest was taken.
    pub misfits: usize,
}

impl<'a> Overlay<'a> {
    pub fn new(signature: &'a Signature, values: &'a Values, clause: &Clause, roots: &[ValueId]) -> Self {
        let mut bound = vec![None; clause.variables as usize];
        clause.roots.iter().zip(roots).for_each(|(&root, &value)| bound[root as usize] = Some(value));
        let mut overlay =
            Overlay { signature, values, bound, mentions: Vec::new(), slots: Vec::new(), misfits: 0 };
        overlay.add(&clause.statements);
        // `.vfg` shares a value by putting one variable in several places.
        overlay.slots.sort_by_key(|&(variable, _)| variable);
        for &(variable, origin) in
            overlay.slots.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1).map(|it| &it[0])
        {
            let value = overlay.bound[variable as usize];
            overlay.mentions.extend(value.map(|value| Mention { value, says: Says::Shared, origin }));
        }
        overlay
    }

    fn add(&mut self, statements: &[(Statement, Origin)]) {
        // A statement may speak of a variable before a later one has placed it.
        while statements.iter().fold(false, |has_bound, (statement, _)| self.bind(statement) | has_bound) {}
        statements.iter().for_each(|(statement, origin)| self.note(statement, *origin));
    }

    fn value(&self, variable: Variable) -> Option<ValueId> {
        self.bound[variable as usize]
    }

    fn set(&mut self, variable: Variable, value: Option<ValueId>) -> bool {
        let is_new = self.value(variable).is_none() && value.is_some();
        self.bound[variable as usize] = self.value(variable).or(value);
        is_new
    }

    /// Whether it has placed a further variable.
    fn bind(&mut self, statement: &Statement) -> bool {
        match *statement {
            Statement::Equal(a, b) => self.set(a, self.value(b)) | self.set(b, self.value(a)),
            Statement::Feature(bearer, feature, value) if self.value(value).is_none() => {
                let name = self.signature.feature_name(feature);
                self.set(value, self.value(bearer).and_then(|bearer| self.values.follow(bearer, [name])))
            }
            Statement::Term(whole, _, ref parts) | Statement::List(whole, ref parts) => {
                let values = self.value(whole).map(|whole| self.values[whole].parts()).unwrap_or_default();
                parts.iter().zip(values).fold(false, |any, (&part, value)| self.set(part, Some(value)) | any)
            }
            Statement::On(_, ref statement) => self.bind(statement),
            _ => false,
        }
    }

    fn is_within(&self, variable: Variable, wider: Type) -> bool {
        match self.value(variable).map(|value| (self.values.type_of(value), &self.values[value])) {
            Some((Some(ty), _)) => self.signature.meet(ty, wider) == Some(ty),
            Some((None, Value::Term { .. })) => self.signature.is_open(),
            _ => false,
        }
    }

    fn note(&mut self, statement: &Statement, origin: Origin) {
        match statement {
            Statement::Feature(_, _, value) => self.slots.push((*value, origin)),
            Statement::Term(_, _, parts) | Statement::List(_, parts) => {
                self.slots.extend(parts.iter().map(|&it| (it, origin)))
            }
            _ => {}
        }
        let value_of = |variable| self.value(variable).map(|value| &self.values[value]);
        let (variable, says, fits) = match *statement {
            Statement::Equal(variable, _) => (variable, Says::Shared, true),
            Statement::Type(variable, ty) | Statement::Narrow(variable, ValueType::Type(ty)) => {
                (variable, Says::Type(ty), self.is_within(variable, ty))
            }
            Statement::Feature(bearer, feature, _) => {
                (bearer, Says::Feature(feature), self.is_within(bearer, self.signature.bearers(feature)))
            }
            Statement::Term(variable, symbol, _) => {
                let is_named = |functor: &str| {
                    let plain = |text: &str| text.replace(['"', '\'', '\\'], "");
                    plain(functor) == plain(self.signature.symbol_name(symbol))
                };
                let fits =
                    matches!(value_of(variable), Some(Value::Term { functor, .. }) if is_named(functor));
                (variable, Says::Itself, fits)
            }
            Statement::List(variable, ref wanted) => {
                let fits = matches!(value_of(variable), Some(Value::List { members, .. }) if members.len() == wanted.len());
                (variable, Says::Itself, fits)
            }
            Statement::On(_, ref statement) => return self.note(statement, origin),
            Statement::IfWithin(variable, ty, ref statements) if self.is_within(variable, ty) => {
                return self.add(statements);
            }
            Statement::Either(ref options) => return self.choose(options),
            _ => return,
        };
        self.misfits += usize::from(!fits);
        self.mentions.extend(self.value(variable).filter(|_| fits).map(|value| Mention {
            value,
            says,
            origin,
        }));
    }

    fn choose(&mut self, options: &[Vec<(Statement, Origin)>]) {
        let mut earlier = std::mem::take(&mut self.mentions);
        let with = |option: &Vec<_>| {
            let mut trial = self.clone();
            trial.add(option);
            trial
        };
        if let Some(best) = options.iter().map(with).min_by_key(|trial| trial.misfits) {
            *self = best;
        }
        earlier.append(&mut self.mentions);
        self.mentions = earlier;
    }
}
