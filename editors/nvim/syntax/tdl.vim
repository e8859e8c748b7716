" Colours TDL at once; the server's semantic tokens then tell rules and entries from types.
if exists('b:current_syntax')
  finish
endif

syntax case ignore
let s:name = '[^][:space:]!"#$%&(),.:;<=>[^|]\+'
let s:heading = s:name . '\s*:[=+<]'
" A bracket or a string that is left open ends at the next definition.
let s:next = '\|^\ze' . s:heading

syntax cluster tdlComments contains=tdlComment,tdlBlockComment
syntax cluster tdlTerm contains=@tdlComments,tdlType,tdlTag,tdlString,tdlRegex,tdlOperator,tdlStructure,tdlList

" Of two matches at one place, the later wins.
execute 'syntax match tdlType /' . s:name . '/'
execute 'syntax match tdlDefined /' . s:name . '\ze\s*:[=+<]/'
execute 'syntax match tdlTag /#' . s:name . '/'
execute 'syntax match tdlString /''' . s:name . '/'
syntax match tdlOperator /&\|\.\.\.\|:[=+<]/
syntax match tdlKeyword /:\%(begin\|end\|include\|type\|instance\|status\|config\)\>/
syntax match tdlRegex /\^\%(\\.\|[^\\$]\)*\$/
execute 'syntax region tdlString start=/"/ skip=/\\./ end=/"' . s:next . '/'
syntax region tdlDocstring start=/"""/ skip=/\\./ end=/"""/ contains=tdlExample,@Spell
syntax match tdlExample /<n\=ex>/ contained

execute 'syntax region tdlStructure matchgroup=tdlBracket start=/\[/ end=/\]' . s:next . '/ contains=tdlValue,@tdlComments'
execute 'syntax region tdlValue matchgroup=tdlFeature start=/' . s:name . '\%(\.' . s:name . '\)*/ end=/\ze[],]' . s:next . '/ contained contains=@tdlTerm'
execute 'syntax region tdlList matchgroup=tdlBracket start=/<!\=/ end=/!\=>\|\ze\]' . s:next . '/ contains=@tdlTerm'

" Inside a pattern, `;` and `"` are letters.
syntax match tdlKeyword /%\%(prefix\|suffix\|(\s*letter-set\|(\s*wild-card\)/ nextgroup=tdlPattern skipwhite skipempty
syntax match tdlPattern /(\%(\\.\|[^\\)]\)*)/ contained nextgroup=tdlPattern skipwhite skipempty

syntax match tdlComment /;.*/ contains=@Spell
syntax region tdlBlockComment start=/#|/ end=/|#/ contains=tdlBlockComment,@Spell

" A definition inside a long block comment is rare enough to start from the last one.
execute 'syntax sync match tdlSync grouphere NONE /^\ze' . s:heading . '/'
syntax sync minlines=200 maxlines=1000

highlight default link tdlBlockComment Comment
highlight default link tdlBracket Delimiter
highlight default link tdlComment Comment
highlight default link tdlDefined Function
highlight default link tdlDocstring Comment
highlight default link tdlExample SpecialComment
highlight default link tdlFeature Label
highlight default link tdlKeyword Keyword
highlight default link tdlOperator Operator
highlight default link tdlPattern String
highlight default link tdlRegex String
highlight default link tdlString String
highlight default link tdlTag Identifier
highlight default link tdlType Type

let b:current_syntax = 'tdl'
