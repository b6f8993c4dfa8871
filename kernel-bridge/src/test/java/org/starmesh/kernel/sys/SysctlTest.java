package org.starmesh.kernel.sys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.NoSuchFileException;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.InNamespace;

class SysctlTest extends InNamespace {
    @Test
    void aSysctlOfAnInterfaceWithADotInItsNameIsWrittenAndRead() throws Exception {
        here.ip("link add e.7 type bridge");
        Sysctl sysctl = Sysctl.of("net", "ipv4", "neigh", "e.7", "gc_stale_time");

        sysctl.write("1234");

        assertThat(sysctl.read()).isEqualTo("1234");
        assertThat(sysctl).hasToString("net.ipv4.neigh.e/7.gc_stale_time");
    }

    @Test
    void aSysctlMustExistAndLieUnderProcSys() {
        assertThatThrownBy(() -> Sysctl.of("net", "absent").write("1")).isInstanceOf(NoSuchFileException.class);
        assertThatThrownBy(() -> Sysctl.of("net", "..")).isInstanceOf(IllegalArgumentException.class);
    }
}
