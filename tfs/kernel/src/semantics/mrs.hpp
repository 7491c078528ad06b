// Reads the MRS off a structure and writes it as SimpleMRS, mapping properties by the VPM.
#pragma once

#include <utility>

#include "sentence/setup.hpp"

namespace tfs {

inline void append_predicate(std::string& out, const Grammar& grammar, const MrsSetup& setup,
                             Type type) {
    if (!setup.normalise_predicates) return grammar.append_name(out, type);
    bool is_literal = grammar.types.is_literal(type);
    std::string_view name = is_literal ? grammar.types.text(type) : grammar.type_names[type];
    if (!is_literal && name == "predsort") name = "semi-predicate";
    if (name.size() >= 4 && name.substr(name.size() - 4) == "_rel") name.remove_suffix(4);
    out += name;
}

// A predication's first and last character, or -1 for both.
inline std::pair<int, int> span_of(const Word* node, const Grammar& grammar,
                                   const MrsSetup& setup) {
    const Word *start = grammar.shapes.follow(node, setup.span_start),
               *end = grammar.shapes.follow(node, setup.span_end);
    if (!start || !end || !grammar.types.is_literal(*start) || !grammar.types.is_literal(*end))
        return {-1, -1};
    return {std::atoi(grammar.types.text(*start).c_str()),
            std::atoi(grammar.types.text(*end).c_str())};
}

class MrsWriter {
public:
    MrsWriter(Grammar& grammar, const MrsSetup& setup, ListFeatures lists)
        : grammar_(grammar), shapes_(grammar.shapes), setup_(setup), lists_(lists) {}

    // Empty if the structure has no semantics.
    std::string write(Structure sign) {
        const Word* semantics = shapes_.follow(sign.words, setup_.semantics);
        if (!semantics) return "";
        base_ = sign.words;
        variables_.clear();
        known_.assign(sign.size / kHeader + 1, kNone);
        out_ = "[";

        const Word *top = shapes_.follow(semantics, setup_.top),
                   *index = shapes_.follow(semantics, setup_.index);
        bool invent = setup_.invent_top && (top || index);
        if (invent) {
            out_ += " LTOP: ";
            write_invented_handle();
            if (top && !setup_.top_relation.empty()) number(top);
        } else {
            write_role("LTOP", top);
        }
        write_role("INDEX", index);
        if (const Word* xarg = shapes_.follow(semantics, setup_.xarg)) number(xarg);

        out_ += " RELS: <";
        bool first = true;
        for (const Word* predication : elements(semantics, setup_.rels)) {
            if (is_deleted(predication)) continue;
            if (!std::exchange(first, false)) out_ += ' ';
            write_predication(predication);
        }
        out_ += " > HCONS: <";
        if (invent && top && !setup_.top_relation.empty()) {
            out_ += ' ' + setup_.handle_sort + "0 " + setup_.top_relation + ' ';
            write_value(top);
        }
        for (const Word* link : elements(semantics, setup_.hcons))
            write_link(link, setup_.high, setup_.low);
        if (setup_.icons) {
            out_ += " > ICONS: <";
            for (const Word* link : elements(semantics, *setup_.icons))
                write_link(link, setup_.icons_left, setup_.icons_right);
        }
        return out_ += " > ]";
    }

private:
    std::string sort(const Word* variable) {
        const VpmRule* rule = first_match(setup_.sorts, *variable, &variable);
        bool is_mapped = rule && !rule->second[0].empty() && rule->second[0] != "*";
        return is_mapped ? rule->second[0] : grammar_.type_names[*variable];
    }

    std::vector<const Word*> elements(const Word* semantics, const Path& path) const {
        return shapes_.elements(shapes_.follow(semantics, path), lists_.first, lists_.rest);
    }

    std::string folded_name(Type type) const {
        std::string name;
        grammar_.append_name(name, type);
        return encode(recased(name));
    }

    bool is_deleted(const Word* predication) const {
        const std::vector<std::string>& names = setup_.deleted_predicates;
        const Word* predicate =
            names.empty() ? nullptr : shapes_.follow(predication, setup_.predicate);
        return predicate && std::count(names.begin(), names.end(), folded_name(*predicate));
    }

    bool is_hidden(Feature feature) const {
        const Path& deleted = setup_.deleted_properties;
        return feature == setup_.skolem || std::count(deleted.begin(), deleted.end(), feature);
    }

    // Constants use up numbers too, as they do in ACE.
    Word number(const Word* node) {
        Word& known = known_[(node - base_) / kHeader];
        if (known == kNone) {
            known = static_cast<Word>(variables_.size());
            variables_.emplace_back();
        }
        return known;
    }

    void write_invented_handle() {
        out_ += setup_.handle_sort + std::to_string(variables_.size());
        variables_.emplace_back();
    }

    void write_role(const std::string& role, const Word* value) {
        if (!value) return;
        ((out_ += ' ') += role) += ": ";
        write_value(value);
    }

    void write_value(const Word* node) {
        Word own = number(node);
        if (grammar_.types.is_literal(*node) || setup_.variable_type == kNone ||
            !grammar_.types.subsumes(setup_.variable_type, *node))
            return grammar_.append_name(out_, *node);
        std::string& name = variables_[own];
        if (!name.empty()) {
            out_ += name;
            return;
        }
        std::string kind = sort(node);
        out_ += name = kind + std::to_string(own);
        std::size_t bare = out_.size();
        (out_ += " [ ") += kind;
        std::size_t opened = out_.size();
        if (setup_.has_vpm)
            write_mapped_properties(node);
        else
            write_raw_properties(node, "");
        if (out_.size() == opened)
            out_.resize(bare);
        else
            out_ += " ]";
    }

    const std::vector<Word>& ranked_arcs(Shape shape) {
        auto [place, is_new] = ranked_.try_emplace(shape);
        if (is_new) {
            for (Word arc = 0; arc < shapes_.arity(shape); ++arc) place->second.push_back(arc);
            std::sort(place->second.begin(), place->second.end(), [&](Word a, Word b) {
                return setup_.feature_ranks[shapes_.feature(shape, a)] <
                       setup_.feature_ranks[shapes_.feature(shape, b)];
            });
        }
        return place->second;
    }

    void write_raw_properties(const Word* node, const std::string& prefix) {
        for (Word arc : ranked_arcs(node[1])) {
            Feature feature = shapes_.feature(node[1], arc);
            if (is_hidden(feature)) continue;
            const Word* value = child(node, arc);
            std::string name = prefix + grammar_.feature_names[feature];
            if (value[1] != kLeaf) {
                write_raw_properties(value, name + '.');
            } else {
                out_ += ' ' + name + ": ";
                grammar_.append_name(out_, *value);
            }
        }
    }

    const VpmRule* first_match(const std::vector<VpmRule>& rules, Type sort,
                               const Word* const* values) {
        for (const VpmRule& rule : rules) {
            std::size_t column = 0;
            for (; column < rule.first.size(); ++column) {
                auto [match, type] = rule.first[column];
                const Word* value = values[column];
                bool holds =
                    match == Match::present  ? value != nullptr
                    : match == Match::absent ? value == nullptr
                    : type == kNone          ? false
                    : match == Match::sort   ? grammar_.types.subsumes(type, sort)
                    : match == Match::text   ? value && folded_name(*value) == setup_.texts.at(type)
                    : match == Match::equal  ? value && *value == type
                                             : value && grammar_.types.subsumes(type, *value);
                if (!holds) break;
            }
            if (column == rule.first.size()) return &rule;
        }
        return nullptr;
    }

    void write_mapped_properties(const Word* variable) {
        for (auto& [paths, names, rules] : setup_.sections) {
            values_.clear();
            for (const Path& path : paths) {
                const Word* value = shapes_.follow(variable, path);
                bool is_shown = value && value[1] == kLeaf &&
                                std::none_of(path.begin(), path.end(),
                                             [&](Feature feature) { return is_hidden(feature); });
                values_.push_back(is_shown ? value : nullptr);
            }
            const VpmRule* rule = first_match(rules, *variable, values_.data());
            for (std::size_t column = 0; rule && column < names.size(); ++column) {
                const std::string& result = rule->second[column];
                bool copies = result == "*";
                if (result.empty() || (copies && (column >= values_.size() || !values_[column])))
                    continue;
                ((out_ += ' ') += names[column]) += ": ";
                if (copies)
                    grammar_.append_name(out_, *values_[column]);
                else
                    out_ += result;
            }
        }
    }

    void write_predication(const Word* node) {
        out_ += " [ ";
        const Word* predicate = shapes_.follow(node, setup_.predicate);
        append_predicate(out_, grammar_, setup_,
                         predicate                   ? *predicate
                         : setup_.predicate == kNone ? *node
                                                     : kTop);
        auto [start, end] = span_of(node, grammar_, setup_);
        out_ += start == -1 && end == -1
                    ? "<-1:-1> LBL: "
                    : '<' + std::to_string(start) + ':' + std::to_string(end) + "> LBL: ";
        if (const Word* label = shapes_.follow(node, setup_.label))
            write_value(label);
        else
            write_invented_handle();
        const Path& deleted = setup_.deleted_roles;
        for (Word arc : ranked_arcs(node[1])) {
            Feature role = shapes_.feature(node[1], arc);
            if (role != setup_.predicate && role != setup_.label &&
                std::find(deleted.begin(), deleted.end(), role) == deleted.end())
                write_role(grammar_.feature_names[role], child(node, arc));
        }
        out_ += " ]";
    }

    void write_link(const Word* node, Feature left, Feature right) {
        const Word *from = shapes_.follow(node, left), *to = shapes_.follow(node, right);
        if (!from || !to) return;
        out_ += ' ';
        write_value(from);
        grammar_.append_name(out_ += ' ', *node);
        out_ += ' ';
        write_value(to);
    }

    Grammar& grammar_;
    const Shapes& shapes_;
    const MrsSetup& setup_;
    ListFeatures lists_;
    std::unordered_map<Shape, std::vector<Word>> ranked_;

    const Word* base_ = nullptr;
    std::vector<Word> known_;             // each node's number
    std::vector<std::string> variables_;  // by number: the name, once it has been written
    std::vector<const Word*> values_;
    std::string out_;
};

}  // namespace tfs
