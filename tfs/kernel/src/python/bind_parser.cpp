// Python's view of the parser. tfs/kernel/_native.pyi documents it.
#include <nanobind/stl/set.h>

#include "chart/parser.hpp"
#include "python/bind_search.hpp"

namespace tfs {
namespace {

using HeldParser = HeldSearch<Parser>;

void bind_setup(nb::module_& module) {
    nb::enum_<Relation>(module, "Relation")
        .TFS_VALUE(Relation, adjacent)
        .TFS_VALUE(Relation, precedes)
        .TFS_VALUE(Relation, covers);
    nb::enum_<Match>(module, "Match")
        .TFS_VALUE(Match, subsumed)
        .TFS_VALUE(Match, equal)
        .TFS_VALUE(Match, present)
        .TFS_VALUE(Match, absent)
        .TFS_VALUE(Match, sort)
        .TFS_VALUE(Match, text);
    nb::class_<RuleSetup>(module, "RuleSetup")
        .def(nb::init<>())
        .TFS_FIELD(RuleSetup, instance)
        .TFS_FIELD(RuleSetup, lexical)
        .TFS_FIELD(RuleSetup, spanning_only)
        .TFS_FIELD(RuleSetup, spelling)
        .TFS_FIELD(RuleSetup, prefix)
        .TFS_FIELD(RuleSetup, phrases_only)
        .TFS_FIELD(RuleSetup, affixes)
        .TFS_FIELD(RuleSetup, irregulars);
    nb::class_<MappingSetup>(module, "MappingSetup")
        .def(nb::init<>())
        .TFS_FIELD(MappingSetup, instance)
        .TFS_FIELD(MappingSetup, inputs)
        .TFS_FIELD(MappingSetup, contexts)
        .TFS_FIELD(MappingSetup, slots)
        .TFS_FIELD(MappingSetup, positions)
        .TFS_FIELD(MappingSetup, templates)
        .TFS_FIELD(MappingSetup, jump);
    nb::class_<TokenSetup>(module, "TokenSetup")
        .def(nb::init<>())
        .TFS_FIELD(TokenSetup, type)
        .TFS_FIELD(TokenSetup, form)
        .TFS_FIELD(TokenSetup, start)
        .TFS_FIELD(TokenSetup, end)
        .TFS_FIELD(TokenSetup, id)
        .TFS_FIELD(TokenSetup, tags)
        .TFS_FIELD(TokenSetup, probabilities)
        .TFS_FIELD(TokenSetup, lexicon_tokens)
        .TFS_FIELD(TokenSetup, lexicon_last_token);
    nb::class_<MrsSetup>(module, "MrsSetup")
        .def(nb::init<>())
        .TFS_FIELD(MrsSetup, semantics)
        .TFS_FIELD(MrsSetup, top)
        .TFS_FIELD(MrsSetup, index)
        .TFS_FIELD(MrsSetup, xarg)
        .TFS_FIELD(MrsSetup, rels)
        .TFS_FIELD(MrsSetup, hcons)
        .TFS_FIELD(MrsSetup, icons)
        .TFS_FIELD(MrsSetup, predicate)
        .TFS_FIELD(MrsSetup, label)
        .TFS_FIELD(MrsSetup, high)
        .TFS_FIELD(MrsSetup, low)
        .TFS_FIELD(MrsSetup, skolem)
        .TFS_FIELD(MrsSetup, icons_left)
        .TFS_FIELD(MrsSetup, icons_right)
        .TFS_FIELD(MrsSetup, span_start)
        .TFS_FIELD(MrsSetup, span_end)
        .TFS_FIELD(MrsSetup, deleted_roles)
        .TFS_FIELD(MrsSetup, deleted_properties)
        .TFS_FIELD(MrsSetup, texts)
        .TFS_FIELD(MrsSetup, deleted_predicates)
        .TFS_FIELD(MrsSetup, feature_ranks)
        .TFS_FIELD(MrsSetup, variable_type)
        .TFS_FIELD(MrsSetup, handle_sort)
        .TFS_FIELD(MrsSetup, top_relation)
        .TFS_FIELD(MrsSetup, invent_top)
        .TFS_FIELD(MrsSetup, normalise_predicates)
        .TFS_FIELD(MrsSetup, has_vpm)
        .TFS_FIELD(MrsSetup, sorts)
        .TFS_FIELD(MrsSetup, sections);
    nb::class_<ParserSetup>(module, "ParserSetup")
        .def(nb::init<>())
        .def("set_list_features", [](ParserSetup& setup, Feature first, Feature rest, Feature list,
                                     Feature last) { setup.lists = {first, rest, list, last}; })
        .def("set_instances",
             [](ParserSetup& setup, const nb::bytes& names, const nb::bytes& spellings) {
                 setup.instance_names = to_names(names);
                 setup.spellings = to_words(spellings);
             })
        .TFS_FIELD(ParserSetup, null_type)
        .TFS_FIELD(ParserSetup, entries)
        .TFS_FIELD(ParserSetup, generic_entries)
        .TFS_FIELD(ParserSetup, rules)
        .TFS_FIELD(ParserSetup, letter_sets)
        .TFS_FIELD(ParserSetup, args)
        .TFS_FIELD(ParserSetup, orth)
        .TFS_FIELD(ParserSetup, deleted_daughters)
        .TFS_FIELD(ParserSetup, packing_restrictor)
        .TFS_FIELD(ParserSetup, max_spelling_rules)
        .TFS_FIELD(ParserSetup, irregulars_block)
        .TFS_FIELD(ParserSetup, inflect_orth)
        .TFS_FIELD(ParserSetup, generics_overwrite_orth)
        .TFS_FIELD(ParserSetup, dependencies_first)
        .TFS_FIELD(ParserSetup, escape_spellings)
        .TFS_FIELD(ParserSetup, ascii_case_in_later_words)
        .TFS_FIELD(ParserSetup, guess_unbound_letters)
        .TFS_FIELD(ParserSetup, homographs_as_bisected)
        .TFS_FIELD(ParserSetup, dependencies)
        .TFS_FIELD(ParserSetup, edge_type)
        .TFS_FIELD(ParserSetup, roots)
        .TFS_FIELD(ParserSetup, non_idiom_root)
        .TFS_FIELD(ParserSetup, tokens)
        .TFS_FIELD(ParserSetup, token_rules)
        .TFS_FIELD(ParserSetup, filter_rules)
        .TFS_FIELD(ParserSetup, mrs);
}

}  // namespace

void bind_parser(nb::module_& module) {
    bind_setup(module);
    nb::enum_<Limit>(module, "Limit")
        .TFS_VALUE(Limit, none)
        .TFS_VALUE(Limit, edges)
        .TFS_VALUE(Limit, readings)
        .TFS_VALUE(Limit, seconds)
        .TFS_VALUE(Limit, memory)
        .TFS_VALUE(Limit, size)
        .TFS_VALUE(Limit, chain)
        .TFS_VALUE(Limit, cycle);
    nb::enum_<Stage>(module, "Stage")
        .TFS_VALUE(Stage, unfinished)
        .TFS_VALUE(Stage, dropped)
        .TFS_VALUE(Stage, word)
        .TFS_VALUE(Stage, packed)
        .TFS_VALUE(Stage, absorbed)
        .TFS_VALUE(Stage, tree);
    nb::class_<Outcome>(module, "Outcome")
        .def_ro("readings", &Outcome::readings)
        .def_ro("limit", &Outcome::limit)
        .def_ro("mapping_rule", &Outcome::mapping_rule)
        .def_ro("gaps", &Outcome::gaps)
        .def_ro("gaps_are_unknown_words", &Outcome::gaps_are_unknown_words)
        .def_ro("trees", &Outcome::trees)
        .def_ro("weight", &Outcome::weight)
        .def_ro("pieces", &Outcome::pieces)
        .def_ro("instances", &Outcome::instances);

    nb::class_<HeldModel>(module, "Model")
        .def("__init__",
             [](HeldModel* self, const nb::bytes& rows, const std::vector<float>& weights,
                const std::vector<std::string>& forms) {
                 std::vector<Word> words = to_words(rows);
                 require(words.size() == weights.size() * Model::kRow, "one row for each weight");
                 new (self) HeldModel{std::make_shared<Model>(words, weights, forms)};
             });

    bind_search<Parser>(module, "Parser")
        .def("__init__",
             [](HeldParser* self, Kernel& kernel, const ParserSetup& setup, Matcher matcher) {
                 new (self)
                     HeldParser{kernel.shared_from_this(), {kernel, setup, std::move(matcher)}};
             })
        .def(
            "look_up",
            [](HeldParser& self, const std::vector<InputToken>& tokens, std::size_t edges,
               double seconds, std::size_t bytes, std::optional<EntryFilter> filter) {
                for (const InputToken& token : tokens)
                    require(std::get<1>(token) < std::get<2>(token) &&
                                std::get<2>(token) <= 2 * tokens.size(),
                            "vertices out of order");
                return self.search.look_up(tokens, {edges, seconds, bytes},
                                           filter.value_or(nullptr));
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
        .def("list_by_lot",
             [](HeldParser& self, Key seed, std::vector<Key> pieces, std::vector<Word> instances,
                std::size_t steps) {
                 return self.search.list_by_lot({seed, std::move(pieces), std::move(instances)},
                                                steps);
             })
        .def("list_replays",
             [](HeldParser& self, const Outline& tree) { return self.search.list_replays(tree); })
        .def("survey", [](HeldParser& self, bool pieces) { return self.search.survey(pieces); })
        .def(
            "weigh",
            [](HeldParser& self, const HeldModel* held) {
                return self.search.weigh(held ? held->model.get() : nullptr);
            },
            nb::arg().none())
        .def("tokens_of",
             [](const HeldParser& self, Word number) {
                 const Edge& edge = self.edge(number);
                 require(!edge.arity && edge.daughters, "not an entry");
                 return std::vector<Word>(edge.daughters, edge.daughters + edge.tokens);
             })
        .def("token_structure",
             [](const HeldParser& self, Word number) {
                 Structure token = self.search.tokens.links.at(number).structure;
                 require(bool(token), "no token mapping");
                 return Held(self.kernel, token, self.kernel->transient_literals_in_use);
             })
        .def("tokens", [](const HeldParser& self) {
            std::vector<std::tuple<std::string, Word, Word, int, int>> found;
            for (const Link& link : self.search.tokens.links)
                found.emplace_back(self.text(link.form), link.start, link.end, link.first_character,
                                   link.last_character);
            return found;
        });
}

}  // namespace tfs
