package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Keyring;
import org.starmesh.core.modes.Mode;

class WarmUpMeshTest {
    @ParameterizedTest
    @EnumSource(Mode.class)
    void everyModeGetsAsFarAsARouteToTheFarEnd(Mode mode) {
        assertThat(WarmUpMesh.run(mode, Keyring.NONE).routes())
                .anyMatch(route -> route.path().size() == 3);
    }
}
