" A list of test sentences, in which `*` marks a bad one.
if exists('b:current_syntax')
  finish
endif

syntax match vorfeldSuiteStar /^\s*\*/
syntax match vorfeldSuiteComment /^\s*[;#].*/ contains=@Spell

highlight default link vorfeldSuiteComment Comment
highlight default link vorfeldSuiteStar Special

let b:current_syntax = 'vorfeld-suite'
