package org.starmesh.daemon.netstate;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.Shell;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.AddressValues;
import org.starmesh.daemon.config.Config;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;

class AddressChoiceTest {
    private static final NetDevice MESH = new NetDevice(
            2, "mesh0", 0x43, 1500, Optional.empty(), 1, Optional.of(new MacAddress(2)), OptionalInt.empty());
    private static final NetDevice TUNNEL =
            new NetDevice(3, "mesh1", 0xd1, 1420, Optional.of("tun"), 0xfffe, Optional.empty(), OptionalInt.empty());
    private static final Map<String, Integer> FLAGS =
            Map.of("secondary", 0x81, "temporary", 0x1, "deprecated", 0xa0, "tentative", 0xc0, "leased", 0);

    @TempDir
    Path folder;

    private Map<String, Address> stored = Map.of();
    private AddressChoice choice = new AddressChoice(Optional.of(Map.of()), sources -> stored = sources);
    private List<Candidate> candidates = List.of();
    private SourceAddresses sources = SourceAddresses.NONE;

    private static Address address(String text) {
        return AddressValues.literal(text).orElseThrow();
    }

    /** Takes ADDRESS/LENGTH, and perhaps a slash and a flag. */
    private static InterfaceAddress assigned(String text) {
        String[] parts = text.split("/", -1);
        int flags = FLAGS.getOrDefault(parts[parts.length - 1], 0x80);
        return new InterfaceAddress(
                MESH.index(),
                Addresses.inet(address(parts[0])),
                Integer.parseInt(parts[1]),
                0,
                flags,
                Optional.empty());
    }

    private Config load(String text) throws Exception {
        Path file = Files.writeString(
                folder.resolve("starmesh.toml"), text.replace(";", "\n") + "\n[[interface]]\nname = 'mesh*'");
        return Shell.source(file).load().config();
    }

    private AddressFindings survey(String settings, String... addresses) throws Exception {
        Config config = load(settings);
        NetState view = new NetState(
                new TreeMap<>(Map.of(2, MESH, 3, TUNNEL)),
                Stream.of(addresses).map(AddressChoiceTest::assigned).toList(),
                List.of(),
                new ForeignRoutes());
        candidates = Candidate.survey(config, view, choice);
        Exports exports = Exports.of(config, view, candidates);
        sources = SourceAddresses.of(config, view, candidates, exports);
        return new AddressFindings(config, view, candidates, exports.prefixes());
    }

    private List<Address> speakers() {
        return candidates.stream()
                .flatMap(each -> each.ipv4().stream())
                .distinct()
                .toList();
    }

    private Optional<Address> routeSource(String destination, NetDevice device) {
        return sources.forRoute(Prefix.host(address(destination)), device.index());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ""                                                 | 169.254.7.7/16         | 192.168.1.20/24
            filter.allow = ['192.168.0.0/16']                  | 10.0.0.1/32            | 192.168.1.20/24
            export.deny = ['10.0.0.0/8']                       | 10.0.0.1/32            | 192.168.1.20/24
            anycast = ['10.0.0.53']                            | 10.0.0.53/32           | 10.0.1.1/24
            mode = 'dst'; mesh_prefixes = ['10.7.0.0/16']      | 10.0.0.1/32            | 10.7.0.1/32
            mode = 'dst'; mesh_prefixes = ['0.0.0.0/0', '10.7.0.0/16'] | 10.7.0.2/24 | 10.0.0.1/32
            announce = ['10.7.0.0/16']; export.allow = ['10.7.0.0/16 exact'] | 10.0.0.1/32 | 10.7.0.1/16
            source_address = '10.0.0.9'                        | 10.0.0.1/32            | 10.0.0.9/32
            [[interface]]; name = 'mesh?'; source_address = '10.0.0.9' | 10.0.0.1/32    | 10.0.0.9/32
            ""                                                 | 10.0.0.1/24/secondary  | 10.0.0.9/24
            ""                                                 | 10.0.0.1/32/deprecated | 10.0.0.9/32
            ""                                                 | 10.0.0.1/32/leased     | 10.0.0.9/32
            ""                                                 | 10.0.0.1/24            | 172.16.0.1/32
            ""                                                 | 10.0.0.2/32            | 10.0.0.1/32
            """)
    void theBetterAddressWinsInEitherOrder(String settings, String worse, String better) throws Exception {
        Address expected = Addresses.of(assigned(better).address());
        for (String[] order : List.of(new String[] {worse, better}, new String[] {better, worse})) {
            choice = new AddressChoice(Optional.of(Map.of()), _sources -> {});
            AddressFindings findings = survey(settings, order);
            assertThat(speakers()).containsExactly(expected);
            assertThat(choice.idSources().get(0).address()).isEqualTo(expected);
            assertThat(routeSource("10.9.9.9", MESH)).contains(expected);
            assertThat(routeSource("10.9.9.9", TUNNEL)).contains(expected);
            assertThat(findings.problems()).isEmpty();
            assertThat(findings.notes()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"2001:db8::1/64", "fd00::1/64/deprecated", "fd00::1/64/tentative", "fd00::1/64/temporary"})
    void ipv6IsLeftToTheKernelOnlyWhileItCannotErr(String unfit) throws Exception {
        String settings = "filter.allow = ['fd00::/8', '::/0 exact']";
        survey(settings, "fd00::7/64", "fd01::7/64");
        assertThat(routeSource("2001:db8::99", MESH)).isEmpty();
        survey(settings, unfit, "fd00::7/64");
        assertThat(routeSource("2001:db8::99", MESH)).contains(address("fd00::7"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"'192.168.0.0/16'", "'0.0.0.0/0', '192.168.0.0/16'"})
    void meshPrefixesForOtherNetworksLeaveTheIdToTheIpv4Address(String given) throws Exception {
        survey("mode = 'dst'; mesh_prefixes = [" + given + "]", "fd00::1/128", "10.0.0.1/32");
        assertThat(choice.idSources().get(0).address()).isEqualTo(address("10.0.0.1"));
    }

    @Test
    void anUpgradeAndLaterRestartsKeepAnAddressThatWasFine() throws Exception {
        choice = new AddressChoice(Optional.empty(), current -> stored = current);
        survey("", "10.0.0.9/32", "10.0.0.1/32");
        assertThat(speakers()).containsExactly(address("10.0.0.9"));

        choice = new AddressChoice(Optional.of(stored), current -> stored = current);
        survey("", "10.0.0.1/32", "10.0.0.9/32");
        assertThat(speakers()).containsExactly(address("10.0.0.9"));

        choice = new AddressChoice(Optional.empty(), current -> stored = current);
        survey("filter.deny = ['10.0.0.9']", "10.0.0.9/32", "10.0.0.1/32");
        assertThat(speakers()).containsExactly(address("10.0.0.1"));
    }

    @Test
    void doctorNamesWhatCannotBeUsed() throws Exception {
        assertThat(survey("source_address = '10.0.0.9'", "10.0.0.1/32").problems())
                .singleElement()
                .asString()
                .contains("10.0.0.9 is not a usable address");
        assertThat(speakers()).containsExactly(address("10.0.0.1"));
        assertThat(survey("source_address = '10.0.0.1'; export.deny = ['10.0.0.1']", "10.0.0.1/32")
                        .problems())
                .singleElement()
                .asString()
                .contains("10.0.0.1 is not announced");
        assertThat(survey("filter.deny = ['10.0.0.0/8']", "10.0.0.1/32").notes())
                .singleElement()
                .asString()
                .contains("may not answer");
        assertThat(survey("", "169.254.7.7/16").notes())
                .singleElement()
                .asString()
                .contains("only in 169.254.0.0/16");
        assertThat(speakers()).isEmpty();
        assertThat(choice.idSources()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            '10.0.0.7/32'            | 1:18 | write 10.0.0.7, without a length
            '169.254.1.1'            | 1:18 | link-local
            ['10.0.0.7', '10.0.0.8'] | 1:31 | at most one IPv4
            """)
    void aMistakeGetsItsPlaceAndASuggestion(String value, String place, String advice) throws Exception {
        Path file = Files.writeString(folder.resolve("wrong.toml"), "source_address = " + value);
        assertThat(Shell.run("check-config", file).all()).contains(place, advice);
    }
}
