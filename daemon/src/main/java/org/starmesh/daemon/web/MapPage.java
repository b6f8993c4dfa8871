package org.starmesh.daemon.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.text.Names;

/**
 * The map as one document: index.html, with each file that it names put in that place.
 *
 * @param policy a Content-Security-Policy that lets exactly those files run, and talk only to where they came from
 */
record MapPage(Gzipped html, String policy) {
    private static final Pattern NAMED_FILE = Pattern.compile("<(script|style)([^>]*) src=\"([^\"]+)\"></\\1>");

    /** Made as the class is first used, which is by the first viewer. */
    static final MapPage PAGE = assemble();

    private static MapPage assemble() {
        StringJoiner scripts = new StringJoiner(" ");
        StringJoiner styles = new StringJoiner(" ");
        String html = NAMED_FILE.matcher(read("index.html")).replaceAll(named -> {
            String tag = named.group(1);
            String text = read(named.group(3));
            (tag.equals("script") ? scripts : styles).add(hash(text));
            return Matcher.quoteReplacement("<" + tag + named.group(2) + ">" + text + "</" + tag + ">");
        });
        return new MapPage(
                new Gzipped(out -> out.write(html.getBytes(UTF_8))),
                "default-src 'none'; script-src " + scripts + "; style-src " + styles
                        + "; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'"
                        + "; frame-ancestors 'none'; require-trusted-types-for 'script'");
    }

    /** A browser hashes the text after it has made the line ends uniform. */
    private static String read(String name) {
        return Names.resource(MapPage.class, "map/" + name).replace("\r\n", "\n");
    }

    private static String hash(String text) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
            return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
