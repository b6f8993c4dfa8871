package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.daemon.Shell;
import org.starmesh.text.Log;

class KeyFileTest {
    private static final String KEY = "12e45f0a9b8c7d6e5f4a3b2c1d0e9f8a7b6c5d4e3f2a1b0c9d8e7f6a5b4c3d2e";

    private Path keys;
    private Path config;

    @BeforeEach
    void nameAKeyFile(@TempDir Path folder) throws IOException {
        keys = Files.createFile(
                folder.resolve("keys"),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        config = Files.writeString(folder.resolve("config"), "security.key_file = \"keys\"");
    }

    private Shell check(String text) throws IOException {
        Files.writeString(keys, text);
        return Shell.run("check-config", config);
    }

    private static void assertNoPieceOfTheKey(Shell command) {
        assertThat(command.status()).isNotZero();
        for (int at = 0; at + 6 <= KEY.length(); at++) {
            assertThat(command.all()).doesNotContainIgnoringCase(KEY.substring(at, at + 6));
        }
    }

    @Test
    void keygenPrintsANewKeyThatAKeyFileTakes() throws IOException {
        String first = Shell.run("keygen").out();
        assertThat(first).matches("[0-9a-f]{64}\n");
        assertThat(check(first + Shell.run("keygen").out() + first).all()).endsWith("2 keys\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "windows-1252"})
    void aKeyReadsTheSameHoweverItWasSaved(String encoding) throws Exception {
        Files.writeString(
                keys, "# clé\r\n\r\n  " + KEY.toUpperCase(Locale.ROOT) + "\t# old\r\n", Charset.forName(encoding));
        assertThat(Shell.source(config, "mesh0").load().config().keyring().keys())
                .containsExactly(HexFormat.of().parseHex(KEY));
    }

    @Test
    void eachBadLineIsNamedButNeverQuoted() throws IOException {
        Shell check = check(KEY.substring(1) + "\n# fine\n" + KEY.substring(0, 20) + " " + KEY.substring(20) + "\n");
        assertThat(check.all())
                .contains(keys + ":1:1: this key has 63 digits, not 64", keys + ":3:21: this is not a hexadecimal");
        assertNoPieceOfTheKey(check);
    }

    @Test
    void anEmptyFileIsAMistakeAndSoIsANinthKey() throws IOException {
        assertThat(check("").all()).contains("holds no key");
        assertThat(check("# " + KEY).all()).contains("holds no key");
        assertThat(check(Stream.generate(KeyFile::generate).limit(9).collect(Collectors.joining("\n")))
                        .all())
                .contains(":9:1: at most 8 keys");
    }

    @Test
    void aFileThatOthersCanReadDrawsAWarning() throws IOException {
        assertThat(check(KEY).errors()).isEmpty();
        Files.setPosixFilePermissions(keys, PosixFilePermissions.fromString("rw-r--r--"));
        assertThat(check(KEY).errors()).singleElement().asString().startsWith("warning: other users can read");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "KEY",
                "KEY\nKEY",
                "KEY = 1",
                "[KEY]",
                "key = KEY",
                "mode = \"KEY\"",
                "port = 0xKEY",
                "state_dir = \"KEY\"",
                "announce = [\n\"KEY\",\nKEY]",
                "security.key_file = \"KEY\"",
                "security.key_file = \"/etc/KEY\"",
                "[[interface]]\nname = \"a long comment that pushes most of it past the cut KEY\""
            })
    void aKeyInTheConfigurationIsNeverShown(String text) throws IOException {
        assertNoPieceOfTheKey(Shell.run("check-config", Files.writeString(config, text.replace("KEY", KEY))));
    }

    @Test
    void aKeyOnTheCommandLineIsNeverShown() {
        assertNoPieceOfTheKey(Shell.run(KEY));
        assertNoPieceOfTheKey(Shell.run("keygen", "--key=" + KEY));
        assertNoPieceOfTheKey(Shell.run("decode", KEY));
        assertThatThrownBy(() -> Shell.source(config, "--key-file", KEY))
                .hasMessage("--key-file: this looks like a key, not a path; put the key in a file, and name that file");
        List<String> lines = new ArrayList<>();
        new Log(lines::add).warn("a " + KEY + ", fe80::1");
        assertThat(lines).containsExactly("warning: a <hidden>, fe80::1");
    }
}
