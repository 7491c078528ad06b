// Turns spanning edges into readings: root, derivation and MRS.
#pragma once

#include <cstdio>

#include "ranking/weighing.hpp"
#include "semantics/mrs.hpp"

namespace tfs {

// Edge, root, derivation, MRS, and whether the idiom rules have yet to approve it.
using Reading = std::tuple<Word, Word, std::string, std::string, bool>;

class Reader {
public:
    Reader(Grammar& grammar, const ParserSetup& setup, Unifier& unifier, Sentence& sentence)
        : grammar_(grammar), setup_(setup), unifier_(unifier), sentence_(sentence) {
        for (Word root : setup.roots) roots_.push_back(condition(root));
        if (setup.non_idiom_root != kNone) non_idiom_root_ = condition(setup.non_idiom_root);
        if (setup.mrs) mrs_.emplace(grammar, *setup.mrs, setup.lists);
    }

    bool numbers_nodes = false;

    Word first_root(Structure sign) {
        for (Word root = 0; root < roots_.size(); ++root)
            if (satisfies(sign, roots_[root])) return root;
        return kNone;
    }

    Reading read(Word edge, Word root, const Scorer* scorer, bool with_mrs, bool with_derivation) {
        Structure sign = sentence_.edges[edge].structure;
        std::string tree = with_derivation ? derivation(edge, scorer) : "";
        std::string mrs = mrs_ && with_mrs ? mrs_->write(sign) : "";
        sentence_.count_bytes(tree.size() + mrs.size());
        return {edge, root, std::move(tree), std::move(mrs),
                non_idiom_root_ && !satisfies(sign, non_idiom_root_)};
    }

    // `forms`, one for each entry, stand in for the tokens that a generated tree lacks.
    std::string derivation(Word edge, const Scorer* scorer, const std::string* forms = nullptr) {
        scores_.clear();
        if (scorer) scorer->score(edge, scorer->top_context(), &scores_);
        std::string out;
        position_ = node_ = 0;
        forms_ = forms;
        write_derivation(out, edge, 0);
        return out;
    }

private:
    Structure condition(Word owner) {
        Type types = grammar_.types.count();
        return owner < types ? grammar_.constraints[owner]
                             : arena_.store(expand_sound(grammar_, owner - types));
    }

    bool satisfies(Structure sign, Structure condition) {
        unifier_.reset();
        Node node = unifier_.mount(sign);
        return unifier_.unify(node, unifier_.mount(condition));
    }

    // Whatever the locale.
    static std::string decimal(float score) {
        char text[64];
        std::snprintf(text, sizeof text, "%.6f", score);
        std::replace(text, text + std::strlen(text), ',', '.');
        return text;
    }

    // Positions count the tokens of this tree, which in a lattice need not be its vertices.
    void write_derivation(std::string& out, Word number, int depth) {
        if (depth > kMaxDepth) throw TooLarge{};
        const Edge& edge = sentence_.edges[number];
        ((out += '(') += std::to_string(numbers_nodes ? number + 1 : 0)) += ' ';
        (out += setup_.instance_names[edge.instance]) += ' ';
        (out += !scores_.empty() ? decimal(scores_[node_++])
                : numbers_nodes  ? "0.000000"
                                 : "0") += ' ';
        ((out += std::to_string(position_)) += ' ') += std::to_string(position_ + edge.tokens);
        for (Word at = 0; at < edge.arity; ++at)
            write_derivation(out += ' ', edge.daughters[at], depth + 1);
        if (!edge.arity) {
            append_quoted(out += " (", forms_ ? *forms_++ : grammar_.types.text(edge.surface));
            out += ')';
            position_ += edge.tokens;
        }
        out += ')';
    }

    Grammar& grammar_;
    const ParserSetup& setup_;
    Unifier& unifier_;
    Sentence& sentence_;
    Arena arena_;
    std::vector<Structure> roots_;
    Structure non_idiom_root_;
    std::optional<MrsWriter> mrs_;
    std::vector<float> scores_;
    const std::string* forms_ = nullptr;
    Word position_ = 0, node_ = 0;
};

}  // namespace tfs
