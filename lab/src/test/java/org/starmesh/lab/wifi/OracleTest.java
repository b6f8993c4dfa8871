package org.starmesh.lab.wifi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.rig.Layouts.line;
import static org.starmesh.lab.wifi.Oracle.NO_PATH;

import org.junit.jupiter.api.Test;

class OracleTest {

    @Test
    void theOracleTakesTwoFastHopsOverASlowOneButNotOverAFastOne() {
        assertThat(Oracle.nextHopsToward(0, line(0, 80, 160, 400))).containsExactly(NO_PATH, 0, 1, NO_PATH);
        assertThat(Oracle.nextHopsToward(0, line(0, 20, 40))).containsExactly(NO_PATH, 0, 0);
    }
}
