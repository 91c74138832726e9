"""The page that sets options side by side, for someone who must choose among them."""
