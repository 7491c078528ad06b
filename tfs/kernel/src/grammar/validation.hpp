// Expands a whole grammar once, to find its faults, and the spellings and predicates of its signs.
#pragma once

#include "grammar/grammar.hpp"

namespace tfs {

struct ListFeatures {
    Feature first = kNone, rest = kNone, list = kNone, last = kNone;
};

struct Validation {
    std::vector<Failure> failures;
    // For each instance, the first one that is the same but for its strings.
    std::vector<Word> models;
    // For each instance, a count and then that many elements of the list at the spelling's path.
    std::vector<Word> spellings;
    // For each instance, a count and then that many types: the constant of its first predication
    // (or kNone), and the predicate of each. The count is 0 if it has no predications.
    std::vector<Word> meanings;
};

// Where entries and rules list their own predications.
struct MeaningPaths {
    Path of_entries, of_rules;
    Word first_rule = 0, end_of_rules = 0;
    Feature predicate = kNone, constant = kNone;
};

// Most of a large lexicon differs only in strings. If a program expands with strings that occur
// nowhere else, it expands with any, so one expansion vouches for all that share its pattern.
class Validator {
public:
    Validator(Grammar& grammar, Path spelling_path, MeaningPaths meaning, ListFeatures lists)
        : grammar_(grammar),
          spelling_path_(std::move(spelling_path)),
          meaning_(std::move(meaning)),
          lists_(lists) {}

    Validation run() {
        for (Type type = 0; type < grammar_.types.count(); ++type) {
            check_interrupt();
            grammar_.constraints[type];
            if (overgrown()) return {grammar_.failures, {}, {}, {}};
        }
        for (Word instance = 0; instance < grammar_.instance_count() && !overgrown(); ++instance) {
            check_interrupt();
            check(instance);
        }
        result_.failures = grammar_.failures;
        return std::move(result_);
    }

private:
    struct Model {
        Word instance;
        bool sound;
        std::vector<Type> spelling, as_entry, as_rule;
    };

    // Past a size limit every further definition could be slow to refuse, so the work stops.
    bool overgrown() {
        for (; examined_ < grammar_.failures.size(); ++examined_)
            if (grammar_.failures[examined_].fault == Fault::too_large) return true;
        return false;
    }

    std::vector<Type> spelling(Structure structure) const {
        std::vector<Type> words;
        const Word* list = grammar_.shapes.follow(structure.words, spelling_path_);
        // Small LKB grammars put a single string there, not a list.
        if (list && grammar_.types.is_literal(*list)) return {*list};
        for (const Word* word : grammar_.shapes.elements(list, lists_.first, lists_.rest))
            words.push_back(*word);
        return words;
    }

    std::vector<Type> meaning(Structure structure, const Path& path) const {
        const Shapes& shapes = grammar_.shapes;
        std::vector<Type> found;
        for (const Word* predication :
             shapes.elements(shapes.follow(structure.words, path), lists_.first, lists_.rest)) {
            const Word *constant = shapes.follow(predication, meaning_.constant),
                       *predicate = shapes.follow(predication, meaning_.predicate);
            if (found.empty()) found.push_back(constant ? *constant : kNone);
            found.push_back(predicate ? *predicate : kTop);
        }
        return found;
    }

    Model describe(Word instance, Structure expanded) const {
        return {instance, bool(expanded), spelling(expanded),
                meaning(expanded, meaning_.of_entries), meaning(expanded, meaning_.of_rules)};
    }

    void check(Word instance) {
        std::vector<Type> literals, occurrences;
        auto [place, is_new] =
            models_.try_emplace(grammar_.pattern(instance, literals, occurrences));
        Model& model = place->second;
        while (stand_ins_.size() < literals.size())
            stand_ins_.push_back(
                grammar_.types.add_literal("\xff" + std::to_string(stand_ins_.size())));
        if (is_new) {
            for (Type& occurrence : occurrences) occurrence = stand_ins_[occurrence];
            Failure ignored;
            Structure expanded =
                grammar_.expand_instance(instance, {}, ignored, occurrences.data());
            model = describe(instance, expanded);
        }
        Model own{};
        if (!model.sound) {
            Failure failure;
            Structure expanded = grammar_.expand_instance(instance, {}, failure);
            if (!expanded) grammar_.failures.push_back(failure);
            own = describe(instance, expanded);
        }
        const Model& source = model.sound ? model : own;
        auto record = [&](const std::vector<Type>& types, std::vector<Word>& list) {
            list.push_back(static_cast<Word>(types.size()));
            for (Type type : types) {
                bool stands_in = type != kNone && !stand_ins_.empty() && type >= stand_ins_[0];
                list.push_back(stands_in ? literals[type - stand_ins_[0]] : type);
            }
        };
        bool is_rule = instance >= meaning_.first_rule && instance < meaning_.end_of_rules;
        result_.models.push_back(source.instance);
        record(source.spelling, result_.spellings);
        record(is_rule ? source.as_rule : source.as_entry, result_.meanings);
    }

    Grammar& grammar_;
    Path spelling_path_;
    MeaningPaths meaning_;
    ListFeatures lists_;
    std::unordered_map<std::u32string, Model> models_;
    std::vector<Type> stand_ins_;
    std::size_t examined_ = 0;
    Validation result_;
};

}  // namespace tfs
