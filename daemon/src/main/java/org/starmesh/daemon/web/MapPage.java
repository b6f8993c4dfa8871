package org.starmesh.daemon.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.daemon.server.Body;
import org.starmesh.daemon.server.Unavailable;
import org.starmesh.text.Names;

/**
 * The map as one document: index.html, with each script and style sheet that it names inlined.
 *
 * @param policy a Content-Security-Policy that lets exactly those files run, and lets them connect only to the daemon
 */
record MapPage(Body html, String policy) {
    private static final Pattern NAMED_FILE = Pattern.compile("<(script|style)([^>]*) src=\"([^\"]+)\"></\\1>");

    static MapPage assemble() throws Unavailable {
        StringJoiner scripts = new StringJoiner(" ");
        StringJoiner styles = new StringJoiner(" ");
        String html = NAMED_FILE.matcher(read("index.html")).replaceAll(named -> {
            String tag = named.group(1);
            String text = read(named.group(3));
            (tag.equals("script") ? scripts : styles).add(hash(text));
            return Matcher.quoteReplacement("<" + tag + named.group(2) + ">" + text + "</" + tag + ">");
        });
        return new MapPage(
                Body.compress(out -> out.write(html.getBytes(UTF_8))),
                "default-src 'none'; script-src " + scripts + "; style-src " + styles
                        + "; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'"
                        + "; frame-ancestors 'none'; require-trusted-types-for 'script'");
    }

    /** A browser turns CRLF into LF before it checks a hash, so the hash must be made of the same text. */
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
