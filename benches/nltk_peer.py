"""Times NLTK on a grammar and a file of sentences. It runs in the benchmarks' own environment.

Only filling the chart is timed. NLTK could count readings only by listing them, which costs more.
"""

import json
import sys
import time
from pathlib import Path

from nltk import __version__
from nltk.grammar import CFG, FeatureGrammar
from nltk.parse.chart import LeftCornerChartParser
from nltk.parse.featurechart import FeatureBottomUpLeftCornerChartParser


def main(grammar_file: Path, sentence_file: Path) -> None:
    start = time.process_time()
    text = grammar_file.read_text(encoding="latin-1")
    if grammar_file.suffix == ".fcfg":
        grammar = FeatureGrammar.fromstring(text)
        parser = FeatureBottomUpLeftCornerChartParser(grammar, max_time=None)
    else:
        grammar = CFG.fromstring(text)
        parser = LeftCornerChartParser(grammar, max_time=None)
    loaded = time.process_time()
    for sentence in sentence_file.read_text(encoding="utf-8").splitlines():
        try:
            grammar.check_coverage(sentence.split())
        except ValueError:
            continue
        parser.chart_parse(sentence.split())
    parsed = time.process_time()
    print(json.dumps({"version": __version__, "load": loaded - start, "parse": parsed - loaded}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
