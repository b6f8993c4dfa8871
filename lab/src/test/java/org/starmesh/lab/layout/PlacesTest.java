package org.starmesh.lab.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.lab.wifi.WifiMesh;

class PlacesTest {
    @ParameterizedTest
    @ValueSource(ints = {2, 16, WifiMesh.MAX_NODES})
    void scatteredNodesAreConnectedAndFixedByTheSeed(int nodes) {
        Places places = Places.scattered(nodes, new Random(1));

        assertThat(DoubleStream.of(places.reliableLinks().hopsFrom(nodes - 1)))
                .hasSize(nodes)
                .allMatch(Double::isFinite);
        assertThat(Places.scattered(nodes, new Random(1))).isEqualTo(places);
    }

    @Test
    void walkersCoverThreeMetresEachSecond() {
        Random random = new Random(1);
        List<Places> steps = Places.scattered(4, random).walk(600, random);

        assertThat(steps).hasSize(600);
        for (int second = 1; second < steps.size(); second++) {
            Point before = steps.get(second - 1).points().get(2);
            assertThat(before.distanceTo(steps.get(second).points().get(2))).isCloseTo(3, within(1e-6));
        }
    }
}
