package org.starmesh.packaging;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.Test;

/** What the .ipk and the .apk hold, and where they agree to be installed. */
class OpenWrtPackageIT {
    private static String member(String archive, String tarArguments) throws Exception {
        return Host.sh("tar -xzOf '" + OpenWrtRoot.IPK + "' ./" + archive + ".tar.gz | tar -z " + tarArguments);
    }

    @Test
    void aFamilysPackageSuitsAnyArchitectureAndKeepsTheOperatorsFiles() throws Exception {
        OpenWrtRoot.pack();
        assertThat(member("control", "-xO ./control"))
                .contains("Version: 1.2\n", "Architecture: all\n")
                .containsPattern("Installed-Size: [1-9]\\d+\n");
        List<String> files = member("data", "-tv --numeric-owner").lines().toList();
        assertThat(files).allMatch(line -> line.matches("(l.{9}|.rw..-..-.) 0/0 .*"));
        assertThat(member("control", "-xO ./conffiles").lines())
                .hasSize(2)
                .allMatch(name -> files.stream().anyMatch(line -> line.endsWith(" ." + name)));
        assertThat(member("data", "-xO ./lib/upgrade/keep.d/starmesh").lines())
                .containsExactly("/etc/config/starmesh", "/etc/starmesh/");
    }

    @Test
    void theApkHasABlockForEachFileAndItsHashInTheFirstBlock() throws Exception {
        OpenWrtRoot.pack();
        ByteBuffer rest;
        try (InputStream in = Files.newInputStream(Path.of(OpenWrtRoot.IPK.replace(".ipk", ".apk")))) {
            assertThat(in.readNBytes(4)).asString(ISO_8859_1).isEqualTo("ADBd");
            InputStream inflated = new InflaterInputStream(in, new Inflater(true));
            assertThat(inflated.readNBytes(8)).asString(ISO_8859_1).isEqualTo("ADB.pckg");
            rest = ByteBuffer.wrap(inflated.readAllBytes()).order(ByteOrder.LITTLE_ENDIAN);
        }
        List<String> blocks = new ArrayList<>();
        while (rest.hasRemaining()) {
            byte[] block = new byte[(rest.getInt() & 0x3fffffff) - Integer.BYTES];
            rest.get(block).position((rest.position() + 7) & ~7);
            blocks.add(new String(block, ISO_8859_1));
        }
        String tree = blocks.remove(0);
        assertThat(tree).contains("noarch", "starmesh.conffiles_static", "#!/bin/sh\nexport PKG_UPGRADE=1\n");
        long inTheIpk = member("data", "-tv")
                .lines()
                .filter(line -> line.startsWith("-"))
                .count();
        assertThat(blocks).as("the files, and apk's three lists").hasSize((int) inTheIpk + 3);
        for (String block : blocks) {
            byte[] content = block.substring(2 * Integer.BYTES).getBytes(ISO_8859_1);
            assertThat(tree)
                    .contains(new String(MessageDigest.getInstance("SHA-256").digest(content), ISO_8859_1));
        }
    }

    private static String preinstOn(OpenWrtRoot root, String machine, String features) throws Exception {
        root.write("/tmp/bin/uname", "#!/bin/sh\necho " + machine);
        root.write("/tmp/cpuinfo", "Features\t: " + features + "\n");
        return root.attempt("/tmp/control/preinst install");
    }

    @Test
    void aWrongProcessorIsRefusedUnlessAnImageIsBeingBuilt() throws Exception {
        try (OpenWrtRoot root = new OpenWrtRoot()) {
            assertThat(preinstOn(root, "armv7l", "half thumb vfp edsp vfpv3 vfpv3d16"))
                    .isEqualTo("status 0");
            assertThat(preinstOn(root, "armv7l", "half thumb edsp")).contains("no floating-point unit", "status 1");
            assertThat(preinstOn(root, "aarch64", "fp")).contains("install the package for aarch64", "status 1");
            assertThat(preinstOn(root, "mips", "")).contains("processor is mips", "status 1");
            assertThat(root.attempt("/tmp/control/postinst"))
                    .as("apk runs it all the same")
                    .isEqualTo("status 1");

            root.sh("""
                    mkdir -p /tmp/image/etc /tmp/image/lib; cp /lib/functions.sh /tmp/image/lib
                    export IPKG_INSTROOT=/tmp/image
                    /tmp/control/preinst install; /tmp/control/postinst
                    test -e /tmp/image/etc/starmesh.enabled; test ! -e /tmp/procd/service
                    """);
        }
    }
}
