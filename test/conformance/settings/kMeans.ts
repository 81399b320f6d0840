export default { exempt: { 'piles without k': 'It needs "k" or "centers"' } };
