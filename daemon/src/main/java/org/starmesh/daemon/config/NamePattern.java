package org.starmesh.daemon.config;

/** An interface's name, in which {@code *} stands for any run of characters and {@code ?} for any one. */
public record NamePattern(String text) {
    static final NamePattern ANY = new NamePattern("*");

    public boolean isLiteral() {
        return text.indexOf('*') < 0 && text.indexOf('?') < 0;
    }

    /** Whether this pattern matches every name that the other does. If that is hard to tell, the answer is false. */
    boolean covers(NamePattern other) {
        return equals(other) || ((other.isLiteral() || text.indexOf('?') < 0) && matches(other.text));
    }

    /** On a mismatch, the last {@code *} takes one more character and matching resumes behind it. */
    public boolean matches(String name) {
        int at = 0;
        int lastStar = -1;
        int starEnd = 0;
        int i = 0;
        while (i < name.length()) {
            if (at < text.length() && text.charAt(at) == '*') {
                lastStar = at++;
                starEnd = i;
            } else if (at < text.length() && (text.charAt(at) == '?' || text.charAt(at) == name.charAt(i))) {
                at++;
                i++;
            } else if (lastStar >= 0) {
                at = lastStar + 1;
                i = ++starEnd;
            } else {
                return false;
            }
        }
        while (at < text.length() && text.charAt(at) == '*') {
            at++;
        }
        return at == text.length();
    }

    @Override
    public String toString() {
        return text;
    }
}
