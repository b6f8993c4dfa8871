package org.starmesh.daemon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class Utf8ArgumentsTest {
    private static final String[] DECODED = {"--name", "M\ufffd\ufffdhle", ""};

    @Test
    void theLastWordsOfTheCommandLineAreReadAgain() {
        assertThat(Utf8Arguments.of(DECODED, "java\0Main\0--name\0Mühle\0\0".getBytes(UTF_8)))
                .containsExactly("--name", "Mühle", "");
    }

    @Test
    void anotherCommandLineIsIgnored() {
        assertThat(Utf8Arguments.of(DECODED, "java\0@file\0".getBytes(UTF_8))).isEqualTo(DECODED);
    }
}
