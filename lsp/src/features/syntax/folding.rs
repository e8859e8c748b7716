//! Folds a declaration of several lines, a block of comments, a run of imports, or a TDL environment.

use vorfeld_checker::{DeclarationKind, File, FileId};
use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::Item;

use crate::tdl;

/// VS Code shows no more than this.
const MAX_FOLDS: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folded {
    Declaration,
    Comments,
    Imports,
}

/// Lines count from 0.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Fold {
    pub(crate) first_line: u32,
    pub(crate) last_line: u32,
    pub(crate) what: Folded,
}

pub(crate) fn folds(file: &File) -> Vec<Fold> {
    let mut parts: Vec<(Span, Folded)> = Vec::new();
    let mut begins = Vec::new();
    for decl in file.declarations(FileId(0)) {
        match decl.tdl() {
            Some(Item::Begin(..)) => begins.push(decl.whole().span),
            Some(Item::End(_)) => {
                parts.extend(begins.pop().map(|begin| (begin.to(decl.whole().span), Folded::Declaration)))
            }
            _ => {}
        }
        let what = if decl.kind() == DeclarationKind::Import { Folded::Imports } else { Folded::Declaration };
        parts.push((decl.whole().span, what));
    }
    parts.extend(
        file.comments()
            .chain(tdl::tokens::comments(file))
            .filter(|comment| starts_line(file, comment.start))
            .map(|span| (span, Folded::Comments)),
    );
    parts.sort_unstable_by_key(|&(span, _)| span);
    let mut folds: Vec<Fold> = Vec::new();
    for (span, what) in parts {
        let (first_line, last_line) = (file.lines.line(span.start), file.lines.line(span.end));
        match folds.last_mut() {
            Some(run)
                if run.what == what && what != Folded::Declaration && first_line <= run.last_line + 1 =>
            {
                run.last_line = last_line;
            }
            _ => folds.push(Fold { first_line, last_line, what }),
        }
    }
    folds.into_iter().filter(|fold| fold.first_line < fold.last_line).take(MAX_FOLDS).collect()
}

fn starts_line(file: &File, offset: u32) -> bool {
    let start = file.lines.line_start(file.lines.line(offset));
    file.text[Span::new(start, offset).range()].trim().is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn what_takes_several_lines_folds() {
        let source =
            "% One\n% two.\nimport \"a\".\nimport \"b\".\ntype a. % x\ntype b. % y\n% Three.\nstart [f:\n  x";
        let found = folds(Fixture::new(source).document.file());
        assert_eq!(
            found.iter().map(|fold| (fold.first_line, fold.last_line, fold.what)).collect::<Vec<_>>(),
            [(0, 1, Folded::Comments), (2, 3, Folded::Imports), (7, 8, Folded::Declaration)]
        );
    }

    #[test]
    fn in_tdl_an_environment_and_a_block_comment_fold_too() {
        let fixture = Fixture::tdl("$0:begin :type.\na := b &\n [ F c ].\n#| d := \ne. |#\n:end :type.");
        let found: Vec<_> =
            folds(fixture.document.file()).iter().map(|fold| (fold.first_line, fold.last_line)).collect();
        assert_eq!(found, [(0, 5), (1, 2), (3, 4)]);
    }
}
