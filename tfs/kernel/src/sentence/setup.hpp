// What a parser is built from, and what it is given for each sentence.
#pragma once

#include <functional>
#include <optional>
#include <tuple>

#include "grammar/validation.hpp"

namespace tfs {

// In affix patterns, these numbers and above stand for letter sets, which bind, and wild cards.
constexpr Word kLetterSet = 1 << 21, kWildCard = 1 << 22;

struct RuleSetup {
    Word instance = kNone;
    bool lexical = false, spanning_only = false;
    bool spelling = false, prefix = false;
    bool phrases_only = false;  // a lexical rule again, as the chart applies it
    std::vector<std::pair<std::vector<Word>, std::vector<Word>>> affixes;  // stem side, form side
    std::vector<std::pair<std::string, std::string>> irregulars;           // stem, form
};

enum class Relation { adjacent, precedes, covers };
constexpr int kLatticeStart = -1, kLatticeEnd = -2;

// Literal text, then (unless the slot is -1) a slot, a path, a group and a case change (-1, 0, 1).
using TemplatePart = std::tuple<std::string, int, Path, int, int>;

// Slots are numbered through inputs, then contexts, then outputs.
struct MappingSetup {
    Word instance = kNone;
    Word inputs = 0, contexts = 0;
    std::vector<Path> slots;
    std::vector<std::tuple<Relation, int, int>> positions;
    std::vector<std::pair<Path, std::vector<TemplatePart>>> templates;
    Word jump = 0;  // the rule to go on with after a match
};

struct TokenSetup {
    Type type = kTop;
    Path form, start, end, id, tags, probabilities, lexicon_tokens, lexicon_last_token;
};

// With `text`, the number that goes with the test is that of one of the MrsSetup's `texts`.
enum class Match { subsumed, equal, present, absent, sort, text };

// A test for each column on the left; for each on the right "*" (copy), "" (drop) or a value.
using VpmRule = std::pair<std::vector<std::pair<Match, Type>>, std::vector<std::string>>;
using VpmSection = std::tuple<std::vector<Path>, std::vector<std::string>, std::vector<VpmRule>>;

struct MrsSetup {
    Path semantics, top, index, xarg, rels, hcons;
    std::optional<Path> icons;
    Feature predicate = kNone, label = kNone, high = kNone, low = kNone, skolem = kNone;
    Feature icons_left = kNone, icons_right = kNone, span_start = kNone, span_end = kNone;
    Path deleted_roles, deleted_properties;
    std::vector<std::string> texts, deleted_predicates;  // in lower case; strings have their quotes
    std::vector<Word> feature_ranks;  // the order in which roles and raw properties are written
    Type variable_type = kNone;
    std::string handle_sort, top_relation;
    bool invent_top = true, normalise_predicates = false, has_vpm = false;
    std::vector<VpmRule> sorts;
    std::vector<VpmSection> sections;
};

// The groups of a whole-string match, or nothing.
using Groups = std::optional<std::vector<std::string>>;  // the whole match comes first
using Matcher = std::function<Groups(const std::string& pattern, const std::string& text)>;

struct ParserSetup {
    ListFeatures lists;
    Type null_type = kTop;
    std::vector<std::string> instance_names;
    std::vector<Word> entries, generic_entries, spellings;
    std::vector<RuleSetup> rules;
    std::vector<std::vector<Word>> letter_sets;
    Path args, orth, deleted_daughters, packing_restrictor;
    Word max_spelling_rules = 0;
    bool irregulars_block = true, inflect_orth = true, generics_overwrite_orth = false;
    bool dependencies_first = false;
    bool escape_spellings = false;  // an entry's `\` or `"` matches only that character escaped
    bool ascii_case_in_later_words = false;  // of a multiword entry
    bool guess_unbound_letters = true;       // of a stem, where the affix does not show them
    bool homographs_as_bisected = false;     // the order in which a binary search meets them
    std::vector<std::pair<Path, Path>> dependencies;
    Type edge_type = kNone;   // if set, rules' results lose their own outermost type to it
    std::vector<Word> roots;  // numbered as Failure::owner is
    Word non_idiom_root = kNone;
    std::optional<TokenSetup> tokens;
    std::vector<MappingSetup> token_rules, filter_rules;
    std::optional<MrsSetup> mrs;
};

// Form, first and last vertex, first and last character, id, and tags with their probabilities.
// Last come the instances of its spelling rules, innermost first, if the form is a stem already.
using InputToken =
    std::tuple<std::string, Word, Word, int, int, int,
               std::vector<std::pair<std::string, std::string>>, std::optional<std::vector<Word>>>;

// Whether an entry may be used for a span of characters.
using EntryFilter = std::function<bool(Word entry, int start, int end)>;

}  // namespace tfs
