package org.starmesh.lab.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.lab.wifi.WifiAir;

class WifiMeterTest {
    @Test
    void aModelThatWasLateForOverTwoPercentOfTheTimeDrawsAWarning() {
        WifiAir.Ticks start = new WifiAir.Ticks(1000, 500);
        Figures late = new Figures().addAll(WifiMeter.lateness(new WifiAir.Ticks(2000, 521).latePercentSince(start)));

        assertThat(late.json()).isEqualTo("{\"late_percent\":2.1}");
        assertThat(late.warnings()).singleElement().asString().contains("discard");
        assertThat(WifiMeter.lateness(2).warnings()).isEmpty();
    }

    @Test
    void aFullNeighborTableDrawsAWarning(@TempDir Path folder) throws IOException {
        Path table = Files.writeString(folder.resolve("arp_cache"), """
                entries  allocs   table_fulls
                00000400 00000665 0000001a
                00000400 0000060f 00000001
                """);

        assertThat(NeighborCaches.overflowsIn(table)).isEqualTo(27);
        assertThat(NeighborCaches.overflowsIn(folder.resolve("absent"))).isZero();
        assertThat(WifiMeter.overflow(27).warnings()).singleElement().asString().contains("gc_thresh3");
        assertThat(WifiMeter.overflow(0).warnings()).isEmpty();
    }
}
