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

// Blackman and Vigna's xoshiro256++. Not a cryptographic generator.
class Streams {
  public:
    // Lane i draws from the stream of item(i).
    template <class Item>
    Streams(Key key, Item item) {
        std::array<std::array<Key, kLanes<Key>>, 4> words;
        for (Index lane = 0; lane < kLanes<Key>; ++lane) {
            const Key own = subkey(key, item(lane));
            for (Index word = 0; word < 4; ++word) words[word][lane] = subkey(own, word);
        }
        std::memcpy(state_.data(), words.data(), sizeof words);
    }

    // Uniform on [0, 1), in steps of 2^-52 (2^-23 for floats, two to a stream).
    template <Vector V = Doubles>
    LG_INLINE V uniform() {
        using Bits = Vec<std::conditional_t<sizeof(Scalar<V>) == 4, std::uint32_t, Key>>;
        constexpr int spare = sizeof(Scalar<V>) == 4 ? 9 : 12;
        const Bits fraction = std::bit_cast<Bits>(next()) >> spare;
        return std::bit_cast<V>(fraction | std::bit_cast<Bits>(splat<V>(1))) - 1;
    }

  private:
    using Words = Vec<Key>;

    LG_INLINE static Words rotate(Words value, int by) { return value << by | value >> (64 - by); }

    LG_INLINE Words next() {
        auto& [a, b, c, d] = state_;
        const Words result = rotate(a + d, 23) + a;
        const Words carried = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= carried;
        d = rotate(d, 45);
        return result;
    }

    std::array<Words, 4> state_{};
};

}  // namespace lg
