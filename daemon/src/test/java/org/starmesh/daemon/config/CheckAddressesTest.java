package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.daemon.Shell;

class CheckAddressesTest {
    @TempDir
    Path folder;

    private Path file(String prefix, String device, String check) throws Exception {
        return Files.writeString(folder.resolve("starmesh.toml"), """
                [[redistribute]]
                prefix = '%s'
                check = %s
                interface = '%s'
                [[interface]]
                name = 'mesh0'
                """.formatted(prefix, check, device));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ['192.0.2.1', '192.0.2.2', '192.0.2.1'] | [192.0.2.1, 192.0.2.2]
            '192.0.2.1'                             | [192.0.2.1]
            """)
    void eachAddressIsReadOnce(String check, String read) throws Exception {
        Config config = Shell.source(file("0.0.0.0/0", "eth0", check)).load().config();
        assertThat(config.redistribute().get(0).check()).hasToString(read);
    }

    @Test
    void aCheckThatAnnounceDefeatsIsWarnedOf() throws Exception {
        Path file = file("0.0.0.0/0 exact", "eth0", "['192.0.2.1']");
        Files.writeString(file, "announce = ['0.0.0.0/0']\n" + Files.readString(file));
        assertThat(Shell.run("check-config", file).errors().toString()).contains("whatever this check finds");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            0.0.0.0/0 | eth0 | ['2001:db8::1']  | give an IPv4 address
            ::/0      | eth0 | ['192.0.2.1']    | give an IPv6 address
            0.0.0.0/0 | eth0 | []               | give a value, or leave it out
            0.0.0.0/0 | eth0 | ['example.org']  | in numbers
            0.0.0.0/0 | eth0 | ['192.0.2.0/24'] | without a length
            0.0.0.0/0 | eth0 | ['127.0.0.1']    | beyond the provider's router
            ::/0      | eth0 | ['fe80::1']      | beyond the provider's router
            0.0.0.0/0 | lo   | ['192.0.2.1']    | name the uplink's interface
            ::/0      | eth0 | ['1::', '2::', '3::', '4::', '5::', '6::', '7::', '8::', '9::'] | two or three
            """)
    void aMistakeHasItsPlaceAndASuggestion(String prefix, String device, String check, String suggestion)
            throws Exception {
        assertThat(Shell.run("check-config", file(prefix, device, check))
                        .errors()
                        .toString())
                .containsPattern("starmesh.toml:3:\\d+: ")
                .contains(suggestion);
    }
}
