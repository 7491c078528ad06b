// A lattice of tokens or of words.
#pragma once

#include "sentence/quick_check.hpp"

namespace tfs {

struct Link {
    Word start, end;
    Structure structure;  // empty for a token when token mapping is off
    Type form = kNone;    // for a token, with its characters
    int first_character = -1, last_character = -1;
    Word edge = kNone;   // for a word
    Word input = kNone;  // for a token that no mapping rule made: its place in the input
    Offer* offer = nullptr;
    bool removed = false;
};

struct Lattice {
    std::deque<Link> links;
    Word vertices = 0, start = 0, end = 0;

    // Whether a path, perhaps an empty one, leads from one vertex to another.
    bool reaches(Word from, Word to) const {
        if (from == to) return true;
        std::vector<char> reached(vertices);
        reached[from] = true;
        for (bool grew = true; grew && !reached[to];) {
            grew = false;
            for (const Link& link : links)
                if (!link.removed && reached[link.start] && !reached[link.end])
                    reached[link.end] = grew = true;
        }
        return reached[to];
    }

    // Drops removed links and unused vertices, and numbers the rest from left to right.
    void sort() {
        links.erase(
            std::remove_if(links.begin(), links.end(), [](Link& link) { return link.removed; }),
            links.end());
        std::vector<std::vector<Word>> following(vertices);
        std::vector<Word> incoming(vertices), number(vertices, kNone), ready;
        for (const Link& link : links) {
            following[link.start].push_back(link.end);
            ++incoming[link.end];
        }
        for (Word vertex = 0; vertex < vertices; ++vertex)
            if (!incoming[vertex] && !following[vertex].empty() && vertex != start)
                ready.push_back(vertex);
        ready.push_back(start);
        Word count = 0;
        while (!ready.empty()) {
            Word vertex = ready.back();
            ready.pop_back();
            if (vertex == end || number[vertex] != kNone) continue;
            number[vertex] = count++;
            for (Word next : following[vertex])
                if (--incoming[next] == 0) ready.push_back(next);
        }
        number[end] = count;
        // Links on a cycle, which only a faulty mapping rule makes, are left without an order.
        std::deque<Link> ordered;
        for (Link link : links) {
            link.start = number[link.start];
            link.end = number[link.end];
            if (link.start < link.end && link.end != kNone) ordered.push_back(link);
        }
        *this = {std::move(ordered), count + 1, 0, count};
    }
};

}  // namespace tfs
