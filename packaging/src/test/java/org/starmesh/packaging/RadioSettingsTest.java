package org.starmesh.packaging;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The settings file of starmesh-radio, as its command "check" reads it. */
class RadioSettingsTest {
    private static final String PLAIN = "version = 1\nmode = ibss\nname = Our mesh\nfrequency = 2412\n";

    @TempDir
    Path folder;

    private Host.Result check() throws Exception {
        return Host.attempt(
                List.of(), "cd " + folder + "; \"$CHECKOUT/systemd/radio/starmesh-radio\" check wlan0 radio.conf");
    }

    private Host.Result check(String text) throws Exception {
        Files.writeString(folder.resolve("radio.conf"), text, UTF_8);
        return check();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                PLAIN + "address = 10.77.0.1\naddress = fd77::a/128\n",
                "\ufeffversion = 1\r\nmode = ibss\r\nname = Our mesh\r\nfrequency = 2412\r\naddress = 10.77.0.1 fd77::a/128",
                "VERSION=1\rMode=IBSS\rNAME=Our mesh \rFrequency=2412\rWidth=noht\rAddress=10.77.0.1,FD77::A/128\r",
                """
                # ours

                \tname\t= 'Our mesh' # here
                mode = "ibss"
                frequency\u00a0= 2412 # channel 1
                version = 1
                address = 10.77.0.1, fd77::a/128
                """
            })
    void oneFileReadsTheSameHoweverItIsSaved(String text) throws Exception {
        assertThat(check(text)).isEqualTo(new Host.Result(0, """
                version = "1"
                mode = "ibss"
                name = "Our mesh"
                frequency = "2412"
                width = "NOHT"
                address = "10.77.0.1 fd77::a/128\""""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            version = 2 | the only version
            mode = adhoc | must be ibss or 802.11s
            mode = ibss | already set on line 2
            name = | 1 to 32 bytes
            name = ééééééééééééééééé | 1 to 32 bytes
            name = mesh #2 | put the name in quotes
            name = "mesh | two plain quotes
            name = “mesh” | two plain quotes
            frequency = 6 | a number of MHz
            width = 40 | NOHT, HT20
            bssid = 01:12:34:56:78:9a | a unicast MAC address
            country = Germany | two letters
            address = | has no value
            address = 10.77.0.256 | is not an address
            address = 10.77.0.010 | is not an address
            address = 10.77.0.1/33 | is not an address
            address = 10.77.0.1/ | is not an address
            address = fd77::1::2 | is not an address
            address = 1:2:3:4:5:6:7 | is not an address
            address = * | '*' is not an address
            dns = router.lan | is not a name server
            channel = 1 | unknown key 'channel'
            [radio] | expected KEY = VALUE
            """)
    void aMistakeIsNamedWithItsFileAndLine(String line, String cause) throws Exception {
        Host.Result result = check(PLAIN + line);

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.output().lines())
                .allMatch(each -> each.startsWith("radio.conf:5: "))
                .anyMatch(each -> each.contains(cause));
    }

    @Test
    void aFileThatIsAbsentEmptyOrUtf16IsRefused() throws Exception {
        assertThat(check().output()).startsWith("radio.conf: there is no such file");
        assertThat(check("").output()).contains("version is missing", "frequency is missing");
        Files.writeString(folder.resolve("radio.conf"), PLAIN, UTF_16);
        assertThat(check().output()).contains("save it as UTF-8");
    }

    @Test
    void aMeshPointHasNoBssid() throws Exception {
        assertThat(check(PLAIN.replace("ibss", "802.11s") + "bssid = 02:12:34:56:78:9a"))
                .isEqualTo(new Host.Result(2, "radio.conf:5: 802.11s has no BSSID; remove this line"));
    }

    @Test
    void nothingInTheFileIsExecuted() throws Exception {
        assertThat(check(PLAIN.replace("Our mesh", "$(touch x) `touch x`")).output())
                .contains("name = \"$(touch x) `touch x`\"");
        assertThat(check(PLAIN + "address = 10.0.0.1/a[$(>x)]\n$(>x) = 1").status())
                .isEqualTo(2);
        assertThat(folder.resolve("x")).doesNotExist();
    }

    @Test
    void theExampleIsAccepted() throws Exception {
        assertThat(check(Files.readString(Host.CHECKOUT.resolve("systemd/radio/radio-wlan0.conf")))
                        .status())
                .isZero();
    }
}
