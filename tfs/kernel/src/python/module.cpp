// The extension module, and the services that Python gives the kernel.
#include "python/bindings.hpp"
#include "words/tokens.hpp"

namespace tfs {

void check_interrupt() {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

char32_t to_lower(char32_t letter) { return Py_UNICODE_TOLOWER(letter); }
char32_t to_upper(char32_t letter) {
    return letter == U'\u00df' ? letter : Py_UNICODE_TOUPPER(letter);
}

}  // namespace tfs

NB_MODULE(_native, module) {
    namespace nb = nanobind;
    // Objects that are alive at exit are no fault here.
    nb::set_leak_warnings(false);
    nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
        try {
            std::rethrow_exception(thrown);
        } catch (const tfs::TooLarge&) {
            PyErr_SetString(PyExc_OverflowError, "a feature structure is too large or too deep");
        } catch (const tfs::BadTokenPaths&) {
            PyErr_SetString(PyExc_LookupError,
                            "the token type cannot hold the configured token paths");
        }
    });
    module.attr("NONE") = tfs::kNone;
    module.attr("UNDEFINED") = tfs::kUndefined;
    module.attr("COPY") = tfs::kCopy;
    module.attr("OVERRIDES") = tfs::kOverrides;
    module.attr("LETTER_SET") = tfs::kLetterSet;
    module.attr("WILD_CARD") = tfs::kWildCard;
    module.attr("MAX_UNARY_CHAIN") = tfs::kMaxUnaryChain;
    tfs::bind_grammar(module);
    tfs::bind_parser(module);
    tfs::bind_rewriter(module);
    tfs::bind_generator(module);
}
