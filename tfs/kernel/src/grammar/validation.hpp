// Expands a whole grammar once, to find its faults and its entries' spellings.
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
};

// Most of a large lexicon differs only in strings. If a program expands with strings that occur
// nowhere else, it expands with any, so one expansion vouches for all that share its pattern.
class Validator {
public:
    Validator(Grammar& grammar, Path spelling_path, ListFeatures lists)
        : grammar_(grammar), spelling_path_(std::move(spelling_path)), lists_(lists) {}

    Validation run() {
        for (Type type = 0; type < grammar_.types.count(); ++type) {
            check_interrupt();
            grammar_.constraints[type];
            if (overgrown()) return {grammar_.failures, {}, {}};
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
        std::vector<Type> spelling;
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
            model = {instance, bool(expanded), spelling(expanded)};
        }
        std::vector<Type> words = model.spelling;
        if (model.sound) {
            for (Type& word : words)
                if (!stand_ins_.empty() && word >= stand_ins_[0])
                    word = literals[word - stand_ins_[0]];
        } else {
            Failure failure;
            Structure expanded = grammar_.expand_instance(instance, {}, failure);
            if (!expanded) grammar_.failures.push_back(failure);
            words = spelling(expanded);
        }
        result_.models.push_back(model.sound ? model.instance : instance);
        result_.spellings.push_back(static_cast<Word>(words.size()));
        result_.spellings.insert(result_.spellings.end(), words.begin(), words.end());
    }

    Grammar& grammar_;
    Path spelling_path_;
    ListFeatures lists_;
    std::unordered_map<std::u32string, Model> models_;
    std::vector<Type> stand_ins_;
    std::size_t examined_ = 0;
    Validation result_;
};

}  // namespace tfs
