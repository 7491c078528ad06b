// A filter that refuses most hopeless unifications without starting them (Kiefer et al. 1999).
//
// It needs no tuned list of paths: it learns from the failures that it let through. Each learnt
// path is a lane, and each type seen to fail there gets one bit of the lane. A summary made before
// a bit was granted merely lacks it, so the filter may learn in the middle of a sentence and is
// never wrong.
#pragma once

#include <array>

#include "unification/types.hpp"

namespace tfs {

constexpr Word kLanes = 96, kLaneBlock = 8;
using Lanes = std::array<Word, kLanes>;

// What a structure has at the learnt paths.
struct Offer {
    Lanes has, not_above;  // its own types' bits; those of types that do not subsume them
    Word version;
};

// What cannot be unified into a node.
struct Demand {
    Lanes conflicts{};
    Word version = 0;
};

class QuickCheck {
public:
    QuickCheck(Types& types, const Shapes& shapes) : types_(types), shapes_(shapes), trie_(1) {}

    void summarise(const Word* node, Offer& offer) {
        offer = {{}, {}, version_};
        visit(node, 0, [&](Word lane, const Masks& masks) {
            offer.has[lane] = masks.own;
            offer.not_above[lane] = masks.not_above;
        });
    }
    void summarise(const Word* node, Demand& demand) {
        demand = {{}, version_};
        visit(node, 0,
              [&](Word lane, const Masks& masks) { demand.conflicts[lane] = masks.conflicts; });
    }
    template <typename Summary>
    void refresh(const Word* node, Summary& summary) {
        if (summary.version != version_) summarise(node, summary);
    }

    bool refuses(const Demand& demand, const Offer& offer) const {
        return overlap(demand.conflicts, offer.has);
    }
    bool may_subsume(const Offer& general, const Offer& specific) const {
        return !overlap(general.has, specific.not_above);
    }

    // Call when `offered` did not unify with `slot`, with both as they were before the attempt.
    void learn(const Word* slot, const Word* offered) {
        if (++failures_ > kEagerFailures && failures_ % kLaterSampling) return;
        for (Lane& lane : lanes_) {
            const Word *a = shapes_.follow(slot, lane.path),
                       *b = shapes_.follow(offered, lane.path);
            if (a && b && types_.meet(stable(*a), stable(*b)) == kNone && grant(lane, stable(*b)))
                return;
        }
        Path path;
        if (lanes_.size() == kLanes || !shallowest_clash(slot, offered, path)) return;
        // Later lanes must earn their place by more failures.
        if (++votes_[path] > 1 + lanes_.size() * lanes_.size() / 128) {
            votes_.erase(path);
            grant(add_lane(path), stable(*shapes_.follow(offered, path)));
        }
    }

    // The same, and brings both summaries up to date.
    void learn(const Word* slot, Demand& demand, const Word* offered, Offer& offer) {
        learn(slot, offered);
        refresh(slot, demand);
        refresh(offered, offer);
    }

private:
    static constexpr std::size_t kEagerFailures = 4096, kLaterSampling = 16, kSearchNodes = 600;
    static constexpr Word kMemoSize = 256;

    struct Masks {
        Type type = kNone;
        Word own = 0, conflicts = 0, not_above = 0;
    };
    struct Lane {
        Path path;
        std::vector<Type> granted{};
        std::array<Masks, kMemoSize> memo{};
    };
    struct Branch {
        Word lane = kNone;
        std::vector<std::pair<Feature, Word>> below;  // in the order of the features
    };

    bool overlap(const Lanes& a, const Lanes& b) const {
        for (Word block = 0; block < width_; block += kLaneBlock) {
            Word both = 0;
            for (Word lane = 0; lane < kLaneBlock; ++lane)
                both |= a[block + lane] & b[block + lane];
            if (both) return true;
        }
        return false;
    }

    // Numbers of literals from the input are reused, so nothing is learnt about them.
    Type stable(Type type) const { return type < types_.sealed() ? type : types_.string_type(); }

    TFS_INLINE const Masks& masks(Lane& lane, Type type) {
        Masks& memo = lane.memo[type * 2654435761u >> 24];
        return memo.type == type ? memo : work_out(lane, type, memo);
    }

    TFS_OUTLINE const Masks& work_out(const Lane& lane, Type type, Masks& memo) {
        memo = {type};
        for (Word bit = 0; bit < lane.granted.size(); ++bit) {
            Type meet = types_.meet(type, lane.granted[bit]);
            memo.own |= Word{lane.granted[bit] == type} << bit;
            memo.conflicts |= Word{meet == kNone} << bit;
            memo.not_above |= Word{meet != type} << bit;
        }
        return memo;
    }

    template <typename Record>
    void visit(const Word* node, Word at, const Record& record) {
        const Branch& branch = trie_[at];
        if (branch.lane != kNone) record(branch.lane, masks(lanes_[branch.lane], stable(*node)));
        Word arc = 0, arity = shapes_.arity(node[1]);
        for (auto [feature, next] : branch.below) {
            while (arc < arity && shapes_.feature(node[1], arc) < feature) ++arc;
            if (arc == arity) return;
            if (shapes_.feature(node[1], arc) == feature) visit(child(node, arc), next, record);
        }
    }

    bool grant(Lane& lane, Type type) {
        if (std::find(lane.granted.begin(), lane.granted.end(), type) != lane.granted.end())
            return true;
        if (lane.granted.size() == 32) return false;
        lane.granted.push_back(type);
        lane.memo.fill({});
        ++version_;
        return true;
    }

    // A path whose lane is full may get another.
    Lane& add_lane(const Path& path) {
        Word at = 0;
        auto extend = [&](Feature feature) {
            auto& below = trie_[at].below;
            auto place = std::upper_bound(below.begin(), below.end(), std::pair{feature, kNone});
            at = static_cast<Word>(trie_.size());
            below.insert(place, {feature, at});
            trie_.emplace_back();
        };
        for (std::size_t step = 0; step < path.size(); ++step) {
            auto& below = trie_[at].below;
            auto known = std::find_if(below.begin(), below.end(), [&](auto& arc) {
                bool taken = step + 1 == path.size() && trie_[arc.second].lane != kNone;
                return arc.first == path[step] && !taken;
            });
            if (known == below.end())
                extend(path[step]);
            else
                at = known->second;
        }
        trie_[at].lane = static_cast<Word>(lanes_.size());
        width_ = trie_[at].lane + 1;
        return lanes_.emplace_back(Lane{path});
    }

    bool shallowest_clash(const Word* slot, const Word* offered, Path& path) {
        struct Step {
            const Word *a, *b;
            Word from;
            Feature feature;
        };
        std::vector<Step> steps{{slot, offered, kNone, kNone}};
        for (Word at = 0; at < steps.size() && at < kSearchNodes; ++at) {
            Step step = steps[at];
            bool usable = at > 0 || trie_[0].lane == kNone;
            if (usable && types_.meet(stable(*step.a), stable(*step.b)) == kNone) {
                for (; step.from != kNone; step = steps[step.from]) path.push_back(step.feature);
                std::reverse(path.begin(), path.end());
                return true;
            }
            for (Word arc = 0; arc < shapes_.arity(step.a[1]); ++arc) {
                Feature feature = shapes_.feature(step.a[1], arc);
                if (const Word* other = shapes_.follow(step.b, feature))
                    steps.push_back({child(step.a, arc), other, at, feature});
            }
        }
        return false;
    }

    Types& types_;
    const Shapes& shapes_;
    std::vector<Lane> lanes_;
    std::vector<Branch> trie_;
    std::map<Path, std::size_t> votes_;
    std::size_t failures_ = 0;
    Word version_ = 0, width_ = 0;
};

}  // namespace tfs
