//! The fenced blocks of a Markdown page.

pub struct Block<'a> {
    pub line: usize,
    pub language: &'a str,
    options: Vec<(&'a str, &'a str)>,
    pub text: String,
}

impl<'a> Block<'a> {
    pub fn option(&self, name: &str) -> Option<&'a str> {
        self.options.iter().find(|(key, _)| *key == name).map(|(_, value)| *value)
    }

    pub fn unknown_option(&self, known: &[&str]) -> Option<&'a str> {
        self.options.iter().map(|(key, _)| *key).find(|key| !known.contains(key))
    }
}

pub fn read(page: &str) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((opening, line)) = lines.next() {
        let Some(indent) = opening.find("```").filter(|&at| opening[..at].trim().is_empty()) else {
            continue;
        };
        let info = opening[indent..].trim_start_matches('`');
        let fence = &opening[indent..opening.len() - info.len()];
        let inside = lines.by_ref().take_while(|(line, _)| line.trim() != fence);
        let text =
            inside.map(|(line, _)| line.strip_prefix(&opening[..indent]).unwrap_or(line).to_owned() + "\n");
        let mut words = info.split(',').map(str::trim);
        let language = words.next().unwrap_or_default();
        let options = words.map(|word| word.split_once('=').unwrap_or((word, ""))).collect();
        blocks.push(Block { line, language, options, text: text.collect() });
    }
    blocks
}

#[test]
fn blocks_may_be_indented_or_hold_shorter_fences() {
    let blocks = read("- item\n  ```vfg,error=arity\n  a\n   b\n  ```\n````text\n```vfg\n```\n````\n");
    let found = Vec::from_iter(blocks.iter().map(|it| (it.line, it.language, it.option("error"), &*it.text)));
    assert_eq!(found, [(2, "vfg", Some("arity"), "a\n b\n"), (6, "text", None, "```vfg\n```\n")]);
}
