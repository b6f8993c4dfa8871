package org.starmesh.daemon.status;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;

class MeshPrefixesTest {
    private static Address address(String withLength) {
        return Address.of(new InetSocketAddress(withLength.split("/", -1)[0], 0)
                .getAddress()
                .getAddress());
    }

    private static <T> List<T> each(String words, BiFunction<Address, Integer, T> make) {
        return Stream.of(words.split(" ", -1))
                .filter(word -> !word.isEmpty())
                .map(word -> make.apply(address(word), Integer.parseInt(word.split("/", -1)[1])))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                  | 10.1.0.5/32             | 10.1.0.0/16 | 10.1.0.0/16
            ''                  | 10.1.0.5/24             | 10.1.0.0/24 | 10.1.0.0/25 10.1.0.128/25
            ''                  | fd00::5/128             | fd00::/64   | fd00::/64
            ''                  | fd00::5/64              | fd00::/64   | fd00::/65 fd00:0:0:0:8000::/65
            0.0.0.0/0           | 10.1.0.5/32             | 10.1.0.0/16 | 0.0.0.0/0 10.1.0.0/16
            10.1.0.0/16         | 10.1.0.5/16             | ''          | 10.1.0.0/17 10.1.128.0/17
            10.0.0.0/8          | 10.1.0.5/16             | ''          | 10.0.0.0/8 10.1.0.0/17 10.1.128.0/17
            10.1.0.0/24         | 10.1.0.5/16             | ''          | 10.1.0.0/24
            10.1.0.0/16         | 10.1.0.5/32 10.2.0.5/32 | 10.2.0.0/16 | 10.1.0.0/16 10.2.0.0/16
            10.0.0.0/8          | 10.0.0.1/8 10.0.0.2/9   | ''          | 10.0.0.0/10 10.64.0.0/10 10.128.0.0/9
            ::/0                | ''                      | ''          | ::/0
            """)
    void everyAddressIsHeldAndNoConnectedRouteWins(String given, String own, String implied, String caught) {
        MeshPrefixes prefixes = MeshPrefixes.of(each(given, Prefix::new), each(own, MeshPrefixes.OwnAddress::new));

        assertThat(prefixes.implied()).isEqualTo(each(implied, Prefix::new));
        assertThat(prefixes.caught()).isEqualTo(each(caught, Prefix::new));
    }
}
