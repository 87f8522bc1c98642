// Random streams keyed by (key, item), one in each lane.
#pragma once

#include "support/simd.hpp"

namespace lg {

using Key = std::uint64_t;

// The SplitMix64 finaliser: a bijection that scatters neighbouring numbers.
constexpr Key scramble(Key value) {
    value = (value ^ (value >> 30U)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27U)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31U);
}

constexpr Key subkey(Key key, Index item) {
    return scramble(scramble(key) + 0x9e3779b97f4a7c15U * (static_cast<Key>(item) + 1));
}

// Blackman and Vigna's xoshiro256++ for doubles and xoshiro128++ for floats. Not cryptographic.
template <Vector V>
class LaneStreams {
  public:
    // Lane i draws from the stream of item(i).
    template <class Item>
    LaneStreams(Key key, Item item) {
        std::array<std::array<Word, kWidth<V>>, 4> words;
        for (Index lane = 0; lane < kWidth<V>; ++lane) {
            const Key own = subkey(key, item(lane));
            for (Index word = 0; word < 4; ++word)
                words[word][lane] = static_cast<Word>(subkey(own, word));
        }
        std::memcpy(state_.data(), words.data(), sizeof words);
    }

    // Uniform on [0, 1), in steps of 2^-52 (2^-23 for floats).
    LG_INLINE V uniform() {
        const Words fraction = next() >> (kSingle ? 9 : 12);
        return std::bit_cast<V>(fraction | std::bit_cast<Words>(splat<V>(1))) - 1;
    }

    // Uniform on (0, 1), for an acceptance test that no negligible probability may pass.
    LG_INLINE V threshold() { return uniform() + kEpsilon<Scalar<V>> / 2; }

  private:
    static constexpr bool kSingle = sizeof(Scalar<V>) == 4;
    using Word = std::conditional_t<kSingle, std::uint32_t, Key>;
    using Words = Vec<Word>;

    LG_INLINE static Words rotate(Words value, int by) {
        return value << by | value >> ((kSingle ? 32 : 64) - by);
    }

    LG_INLINE Words next() {
        auto& [a, b, c, d] = state_;
        const Words result = rotate(a + d, kSingle ? 7 : 23) + a;
        const Words carried = b << (kSingle ? 9 : 17);
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= carried;
        d = rotate(d, kSingle ? 11 : 45);
        return result;
    }

    std::array<Words, 4> state_{};
};

using Streams = LaneStreams<Doubles>;

}  // namespace lg
