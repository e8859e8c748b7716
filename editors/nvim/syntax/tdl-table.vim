" VPM, REPP and irregular forms.
if exists('b:current_syntax')
  finish
endif

syntax match tdlTableComment /^\s*;.*/ contains=@Spell

highlight default link tdlTableComment Comment

let b:current_syntax = 'tdl-table'
