" Colours a grammar at once; the server's semantic tokens then tell types from atoms.
if exists('b:current_syntax')
  finish
endif

" Letters of any script, digits and _, with inner hyphens.
syntax iskeyword @,48-57,_,192-255
let s:name = '\k\+\%(-\k\+\)*'

syntax match vorfeldBoolean /[+-]/
syntax match vorfeldOperator #->\|=>\|++\|\.\.\.\|[|&~\\=/!]#
syntax match vorfeldHeadMark /\^/
syntax match vorfeldBoolean /\%([,<]\s*\)\@4<=-\ze>/

" Of two matches at one place, the later wins.
execute 'syntax match vorfeldName /' . s:name . '/'
execute 'syntax match vorfeldNumber /\d\+\%(\k\|-\k\)\@!/'
execute 'syntax match vorfeldFunctor /' . s:name . '\ze(/'
execute 'syntax match vorfeldVariable /\%([[:upper:]_]\)\@=' . s:name . '/'
execute 'syntax match vorfeldTemplate /@' . s:name . '/'
execute 'syntax match vorfeldFeature /\%(\k\.\)\@5<=' . s:name . '/'
execute 'syntax match vorfeldFeature /\%([\[,]\_s*\)\@80<=' . s:name . '\ze\%(\.' . s:name . '\)*\s*:/'

" Only `self` and `where` are reserved: other keywords count where a declaration starts.
let s:end = '\%(\k\|-\k\)\@!'
let s:start = '\%(^\|\.\s\+\)\@40<='
let s:declarations = 'import\|type\|word\|marker\|rule\|template\|relation\|order\|start\|head\|valence\|semantics'
let s:declarations .= '\|headless\s\+rule\|parse-only\|exact-capitals'
let s:declarations .= '\|constraint\|principle\|stem\|inflection\|lexical\|letters\|spelling\|bag'
execute 'syntax match vorfeldDeclaration /' . s:start . '\%(' . s:declarations . '\|test\%(\s\+generate\)\=\)' . s:end . '\%(\s*:\)\@!/'
execute 'syntax match vorfeldKeyword /where' . s:end . '/'
execute 'syntax match vorfeldKeyword /\%("\_s*\)\@80<=as' . s:end . '\|parses\ze\s\+\d\|\%(contiguous\|count\)\ze(/'
execute 'syntax match vorfeldKeyword /\%(spelled\|except\)' . s:end . '\%(\s*[:(,)\]]\)\@!/'
syntax match vorfeldKeyword /weight\ze\s\+\d/ nextgroup=vorfeldWeight skipwhite
syntax match vorfeldWeight /\d\+\%(\.\d\+\)\=\%([eE]-\=\d\+\)\=/ contained
execute 'syntax match vorfeldSelf /self' . s:end . '/'
execute 'syntax match vorfeldStar /\*\ze\s*"/'

syntax region vorfeldString start=/"/ skip=/\\./ end=/"\|$/ contains=vorfeldEscape
syntax region vorfeldAtom start=/'/ skip=/\\./ end=/'\|$/ contains=vorfeldEscape
syntax match vorfeldEscape /\\["'\\]/ contained
syntax match vorfeldComment /%.*/ contains=vorfeldAllow,@Spell
syntax match vorfeldAllow /\%(%\s*\)\@8<=allow\s.*/ contained

highlight default link vorfeldAllow SpecialComment
highlight default link vorfeldAtom Constant
highlight default link vorfeldBoolean Boolean
highlight default link vorfeldComment Comment
highlight default link vorfeldDeclaration Keyword
highlight default link vorfeldEscape SpecialChar
highlight default link vorfeldFeature Label
highlight default link vorfeldFunctor Function
highlight default link vorfeldHeadMark Special
highlight default link vorfeldKeyword Keyword
highlight default link vorfeldNumber Number
highlight default link vorfeldOperator Operator
highlight default link vorfeldSelf Special
highlight default link vorfeldStar Special
highlight default link vorfeldString String
highlight default link vorfeldTemplate Macro
highlight default link vorfeldVariable Identifier
highlight default link vorfeldWeight Number

let b:current_syntax = 'vorfeld'
