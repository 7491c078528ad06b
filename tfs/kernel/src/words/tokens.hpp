// Input tokens as feature structures, and their place in lexical entries.
#pragma once

#include <cstdlib>

#include "sentence/lattice.hpp"
#include "sentence/sentence.hpp"

namespace tfs {

// The grammar's token type cannot hold what its token paths name.
struct BadTokenPaths {};

class Tokens {
public:
    Tokens(Grammar& grammar, const ParserSetup& setup, Unifier& unifier, Sentence& sentence)
        : grammar_(grammar), setup_(setup), unifier_(unifier), sentence_(sentence) {}

    Lattice read(const std::vector<InputToken>& input) {
        Lattice lattice;
        lattice.start = kNone;
        for (const InputToken& token : input) {
            auto& [form, start, end, first, last, id, tags, rules] = token;
            Link link{start, end, {}, grammar_.types.literal(form), first, last};
            link.input = static_cast<Word>(lattice.links.size());
            if (setup_.tokens) link.structure = sentence_.arena.store(build(token));
            lattice.links.push_back(link);
            lattice.start = std::min(lattice.start, start);
            lattice.end = std::max(lattice.end, end);
        }
        lattice.vertices = lattice.end + 1;
        return lattice;
    }

    // Reads the form and characters of a token that a mapping rule made.
    void describe(Link& link) {
        auto text = [&](const Path& path) {
            const Word* value = grammar_.shapes.follow(link.structure.words, path);
            return value && grammar_.types.is_literal(*value) ? grammar_.types.text(*value) : "";
        };
        link.form = grammar_.types.literal(text(setup_.tokens->form));
        link.first_character = std::atoi(text(setup_.tokens->start).c_str());
        link.last_character = std::atoi(text(setup_.tokens->end).c_str());
    }

    // Unifies an entry's tokens into it.
    bool install(Node entry, const std::vector<const Link*>& links) {
        Node list = unifier_.follow(entry, setup_.tokens->lexicon_tokens);
        Node last = unifier_.follow(entry, setup_.tokens->lexicon_last_token), token = kNone;
        if (list == kNone || last == kNone) return false;
        for (const Link* link : links)
            if (!append(list, token = unifier_.mount(link->structure))) return false;
        return unifier_.constrain(list, setup_.null_type) && unifier_.unify(last, token);
    }

    // Unifies `element` with the head of `list`, and moves on to its tail.
    bool append(Node& list, Node element) {
        Node head = grammar_.enter(unifier_, list, setup_.lists.first);
        if (head == kNone || !unifier_.unify(head, element)) return false;
        list = grammar_.enter(unifier_, list, setup_.lists.rest);
        return list != kNone;
    }

private:
    static void require(bool holds) {
        if (!holds) throw BadTokenPaths{};
    }

    Node descend(Node node, const Path& path) {
        for (Feature feature : path)
            require((node = grammar_.enter(unifier_, node, feature)) != kNone);
        return node;
    }

    Node literal(const std::string& text) { return unifier_.leaf(grammar_.types.literal(text)); }

    Structure build(const InputToken& token) {
        const TokenSetup& paths = *setup_.tokens;
        auto& [form, start, end, first, last, id, tags, rules] = token;
        unifier_.reset();
        Node root = unifier_.leaf(kTop);
        require(unifier_.constrain(root, paths.type));
        auto put = [&](const Path& path, const std::string& text) {
            if (path.empty()) return;
            Node place = descend(root, path);
            require(unifier_.unify(place, literal(text)));
        };
        put(paths.form, form);
        put(paths.start, std::to_string(first));
        put(paths.end, std::to_string(last));
        for (const Path* path : {&paths.tags, &paths.probabilities}) {
            if (path->empty()) continue;
            Node list = descend(root, *path);
            for (auto& [tag, probability] : tags)
                require(append(list, literal(path == &paths.tags ? tag : probability)));
            require(unifier_.constrain(list, setup_.null_type));
        }
        if (!paths.id.empty()) {
            Node ids = descend(root, paths.id), list = descend(ids, {setup_.lists.list});
            require(append(list, literal(std::to_string(id))));
            require(unifier_.unify(list, descend(ids, {setup_.lists.last})));
        }
        Structure result = unifier_.copy(root);
        require(bool(result));
        return result;
    }

    Grammar& grammar_;
    const ParserSetup& setup_;
    Unifier& unifier_;
    Sentence& sentence_;
};

}  // namespace tfs
