"""Generating from the readings of sentences."""

import tfs


def generator_of(folder, **options):
    return tfs.Generator(tfs.load_grammar(folder), **options)


def mrs_of(folder, sentence):
    return tfs.Parser(tfs.load_grammar(folder)).parse(sentence).readings[0].mrs


def paraphrases(folder, sentence, **options):
    return generator_of(folder, **options).generate(mrs_of(folder, sentence)).strings
