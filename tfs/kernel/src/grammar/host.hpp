// What the kernel asks of the interpreter that runs it.
#pragma once

#include <string>
#include <string_view>

namespace tfs {

// Throws if the user has pressed Ctrl-C.
void check_interrupt();

// Case changes go character by character, so a string keeps its length.
char32_t to_lower(char32_t letter);
char32_t to_upper(char32_t letter);

inline std::u32string decode(std::string_view text) {
    std::u32string letters;
    for (unsigned char byte : text) {
        if ((byte & 0xc0) == 0x80 && !letters.empty())
            letters.back() = (letters.back() << 6 | (byte & 0x3f)) & 0x1fffff;
        else
            letters.push_back(byte & (byte < 0x80   ? 0x7f
                                      : byte < 0xe0 ? 0x1f
                                      : byte < 0xf0 ? 15
                                                    : 7));
    }
    return letters;
}

inline std::string encode(std::u32string_view letters) {
    static constexpr unsigned char kLead[] = {0, 0xc0, 0xe0, 0xf0};
    std::string text;
    for (char32_t letter : letters) {
        int extra = (letter >= 0x80) + (letter >= 0x800) + (letter >= 0x10000);
        text.push_back(static_cast<char>(kLead[extra] | letter >> 6 * extra));
        while (extra--) text.push_back(static_cast<char>(0x80 | (letter >> 6 * extra & 0x3f)));
    }
    return text;
}

inline std::u32string recased(std::string_view text, char32_t (*change)(char32_t) = to_lower) {
    std::u32string letters = decode(text);
    for (char32_t& letter : letters) letter = change(letter);
    return letters;
}

inline void append_quoted(std::string& out, std::string_view text) {
    out += '"';
    for (char byte : text) {
        if (byte == '"' || byte == '\\') out += '\\';
        out += byte;
    }
    out += '"';
}

}  // namespace tfs
